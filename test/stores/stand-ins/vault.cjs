// A version 2 engine at secret/ and a version 1 engine at kv/. The start of a path says how the request goes.
const { ECHO, firstTimes, serve } = require('./http.cjs');

const TOKEN = `${ECHO}-token`;
const fail = (status) => [status, { errors: [ECHO, TOKEN] }];
const FAILURES = {
  denied: fail(403),
  absent: fail(404),
  throttled: fail(429),
  sealed: fail(503),
  garbage: [200, `<html>${ECHO}`],
  empty: [200, {}],
  huge: [200, ' '.repeat(5 << 20)],
  hanging: undefined,
};

function vaultStandIn(values, delay) {
  const isFirst = firstTimes();
  const data = Object.fromEntries(Object.entries(values).map(([name, value]) => [name, `${value}`]));
  return serve(({ url, headers, body }) => {
    if (url === '/v1/auth/kubernetes/login') {
      const { role, jwt } = JSON.parse(body);
      return role === 'shop' && jwt === `${ECHO}-jwt` ? [200, { auth: { client_token: TOKEN } }] : fail(403);
    }
    if (headers['x-vault-token'] !== TOKEN) return fail(403);
    const [, engine, mode, rest] = /^\/v1\/(secret\/data|kv)\/(\w+)\/?(.*)/.exec(url) ?? [];
    if (!engine) return fail(404);
    if (mode in FAILURES) return FAILURES[mode];
    if (mode === 'flaky' && isFirst(url)) return fail(412);
    if (mode === 'moved') return [307, '', { location: `${rest && `http://127.0.0.1:${rest}`}/v1/secret/data/shop` }];
    return [200, { data: engine === 'kv' ? data : { data, metadata: { version: 1 } } }];
  }, delay);
}

module.exports = { TOKEN, vaultStandIn };

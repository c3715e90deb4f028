// A Vault that misbehaves: it echoes the token, hangs or sends garbage. The start of a path says how the request goes.
const { ECHO, firstTimes, serve } = require('./http.cjs');

const TOKEN = `${ECHO}-token`;
const fail = (status) => [status, { errors: [ECHO, TOKEN] }];
const FAILURES = {
  denied: fail(403),
  throttled: fail(429),
  garbage: [200, `<html>${ECHO}`],
  empty: [200, {}],
  huge: [200, ' '.repeat(5 << 20)],
  hanging: undefined,
};

function vaultStandIn(values, delay) {
  const isFirst = firstTimes();
  const data = Object.fromEntries(Object.entries(values).map(([name, value]) => [name, `${value}`]));
  return serve(({ url, headers }) => {
    if (headers['x-vault-token'] !== TOKEN) return fail(403);
    const [, mode, rest] = /^\/v1\/secret\/data\/(\w+)\/?(.*)/.exec(url) ?? [];
    if (!mode) return fail(404);
    if (mode in FAILURES) return FAILURES[mode];
    if (mode === 'flaky' && isFirst(url)) return fail(412);
    if (mode === 'reset' && isFirst(url)) return ['reset'];
    if (mode === 'moved') return [307, '', { location: `${rest && `http://127.0.0.1:${rest}`}/v1/secret/data/shop` }];
    return [200, { data: { data, metadata: { version: 1 } } }];
  }, delay);
}

module.exports = { TOKEN, vaultStandIn };

// Key Vault. The first part of a name says how the request goes, as in denied-NAME.
const { ECHO, firstTimes, serve } = require('./http.cjs');

const fail = (status, code, headers) => [status, { error: { code, message: ECHO } }, headers];
const CHALLENGE = fail(401, 'Unauthorized', {
  'www-authenticate': 'Bearer authorization="http://127.0.0.1/tenant", resource="http://127.0.0.1"',
});
const FAILURES = {
  denied: fail(403, 'Forbidden'),
  anonymous: CHALLENGE,
  throttled: fail(429, 'Throttled', { 'retry-after-ms': '1' }),
  absent: [404, ECHO],
  garbage: [200, `<html>${ECHO}`],
  empty: [200, {}],
  hanging: undefined,
};

function azureStandIn(values, delay) {
  const isFirst = firstTimes();
  return serve(({ url, headers }) => {
    if (!headers.authorization) return CHALLENGE;
    const id = url.split(/[/?]/)[2];
    if (!/^[a-zA-Z\d-]{1,127}$/.test(id)) return fail(400, 'BadParameter');
    const [mode, ...rest] = id.split('-');
    if (mode in FAILURES) return FAILURES[mode];
    // Key Vault may send no Retry-After, and then the SDK does not retry.
    if (mode === 'flaky' && isFirst(id)) return fail(429, 'Throttled');
    const value = values[rest.join('_').toUpperCase()];
    if (value === undefined) return fail(404, 'SecretNotFound');
    return [200, { id: `http://127.0.0.1/secrets/${id}/1`, value: `${value}`, attributes: { enabled: true } }];
  }, delay);
}

module.exports = { azureStandIn };

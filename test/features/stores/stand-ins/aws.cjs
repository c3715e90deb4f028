// Secrets Manager and Parameter Store. The first part of a name says how the request goes, as in denied/NAME.
const { ECHO, firstTimes, serve } = require('./http.cjs');

const fail = (__type, status = 400) => [status, { __type, message: ECHO }];
const FAILURES = {
  denied: fail('AccessDeniedException'),
  anonymous: fail('UnrecognizedClientException'),
  throttled: fail('ThrottlingException'),
  strange: fail(ECHO),
  garbage: [200, `<html>${ECHO}`],
  empty: [200, {}],
  hanging: undefined,
};

const partsOf = (id) => id.split('/').filter(Boolean);
const secretOf = (Name, value) =>
  Buffer.isBuffer(value) ? { Name, SecretBinary: value.toString('base64') } : { Name, SecretString: value };

function awsStandIn(values, delay) {
  const isFirst = firstTimes();
  const valueOf = (id) => values[partsOf(id).at(-1)];

  function getSecret(id, mode) {
    if (mode === 'absent') return fail('ResourceNotFoundException');
    const texts = Object.entries(values).map(([name, value]) => [name, `${value}`]);
    return [200, secretOf(id, mode === 'text' ? ECHO : JSON.stringify(Object.fromEntries(texts)))];
  }

  function batchGet(ids, mode, nextToken) {
    if (ids.length > 20) return fail('ValidationException');
    if (mode === 'paged' && !nextToken) return [200, { SecretValues: [], NextToken: 'more' }];
    const codeFor = (id, index) => {
      if (mode === 'partial' && index === 1) return 'DecryptionFailure';
      if (mode === 'flaky' && isFirst(id)) return 'InternalServiceError';
      return valueOf(id) === undefined ? 'ResourceNotFoundException' : undefined;
    };
    const results = ids.map((SecretId, index) => ({ SecretId, ErrorCode: codeFor(SecretId, index), Message: ECHO }));
    const found = results.filter(({ ErrorCode }) => !ErrorCode).map(({ SecretId }) => SecretId);
    const SecretValues = found.map((id) => secretOf(id, mode === 'binary' ? Buffer.from([0xff]) : valueOf(id)));
    return [200, { SecretValues, Errors: results.filter(({ ErrorCode }) => ErrorCode) }];
  }

  function getParameters(names, withDecryption) {
    if (!names.length || names.length > 10) return fail('ValidationException');
    const found = names.filter((name) => valueOf(name) !== undefined).sort();
    const Parameters = found.map((Name) => ({ Name, Value: withDecryption ? `${valueOf(Name)}` : 'AQICAH' }));
    return [200, { Parameters, InvalidParameters: names.filter((name) => !found.includes(name)) }];
  }

  return serve(({ body }) => {
    const { SecretId, SecretIdList, Names, WithDecryption, NextToken } = JSON.parse(body);
    const [mode] = partsOf(SecretId ?? (SecretIdList ?? Names)[0]);
    if (mode in FAILURES) return FAILURES[mode];
    if (SecretId) return getSecret(SecretId, mode);
    return Names ? getParameters(Names, WithDecryption) : batchGet(SecretIdList, mode, NextToken);
  }, delay);
}

module.exports = { awsStandIn };

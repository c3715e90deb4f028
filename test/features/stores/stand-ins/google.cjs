// Secret Manager, over gRPC. The first part of an id says how the request goes, as in denied-NAME.
const { dirname, join } = require('node:path');
const { promisify } = require('node:util');
const { loadPackageDefinition, Server, ServerCredentials, status } = require('@grpc/grpc-js');
const { fromJSON } = require('@grpc/proto-loader');
const { ECHO } = require('./http.cjs');

const FAILURES = {
  denied: status.PERMISSION_DENIED,
  anonymous: status.UNAUTHENTICATED,
  throttled: status.RESOURCE_EXHAUSTED,
  disabled: status.FAILED_PRECONDITION,
};

async function googleStandIn(values, delay = 0) {
  const protos = require(join(dirname(require.resolve('@google-cloud/secret-manager')), '../protos/protos.json'));
  const { service } = loadPackageDefinition(fromJSON(protos)).google.cloud.secretmanager.v1.SecretManagerService;
  const requests = [];

  function answer(name, reply) {
    const [, mode, variable] = /^projects\/[\w-]+\/secrets\/(\w+)-([\w-]+)\/versions\/latest$/.exec(name) ?? [];
    if (!mode) return reply({ code: status.INVALID_ARGUMENT });
    if (mode === 'hanging') return;
    if (mode === 'empty') return reply(null, {});
    if (mode in FAILURES) return reply({ code: FAILURES[mode], details: ECHO });
    if (values[variable] === undefined) return reply({ code: status.NOT_FOUND });
    reply(null, { name, payload: { data: Buffer.from(mode === 'binary' ? [0xff] : values[variable]) } });
  }

  const server = new Server();
  server.addService(service, {
    accessSecretVersion({ request }, reply) {
      requests.push({ at: performance.now() });
      setTimeout(answer, delay, request.name, reply);
    },
  });
  const port = await promisify(server.bindAsync.bind(server))('127.0.0.1:0', ServerCredentials.createInsecure());
  return { url: `http://127.0.0.1:${port}`, requests, close: () => server.forceShutdown() };
}

module.exports = { googleStandIn };

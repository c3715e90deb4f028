// Each adapter over its real SDK, with a loopback endpoint and made-up credentials. `place` is a path or a prefix.
const { TOKEN } = require('./vault.cjs');

/** Keeps every SDK from looking for a cloud's metadata server. */
const NO_METADATA = { AWS_EC2_METADATA_DISABLED: 'true', METADATA_SERVER_DETECTION: 'none' };

const awsOptions = (endpoint) => ({
  endpoint,
  region: 'eu-west-1',
  credentials: { accessKeyId: 'made-up', secretAccessKey: 'made-up' },
});

function secretsManager(url) {
  const { SecretsManager } = require('@aws-sdk/client-secrets-manager');
  return new SecretsManager(awsOptions(url));
}

function ssm(url) {
  const { SSM } = require('@aws-sdk/client-ssm');
  return new SSM(awsOptions(url));
}

function googleOptions(url) {
  const authClient = new (require('google-auth-library').OAuth2Client)();
  authClient.setCredentials({ access_token: 'made-up' });
  const sslCreds = require('@grpc/grpc-js').credentials.createInsecure();
  return { apiEndpoint: '127.0.0.1', port: Number(new URL(url).port), projectId: 'shop', authClient, sslCreds };
}

function google(url) {
  const { SecretManagerServiceClient } = require('@google-cloud/secret-manager').v1;
  return new SecretManagerServiceClient(googleOptions(url));
}

function azureArguments(url) {
  const credential = { getToken: async () => ({ token: 'made-up', expiresOnTimestamp: Date.now() + 1e7 }) };
  const options = { allowInsecureConnection: true, disableChallengeResourceVerification: true };
  return [url, credential, { ...options, retryOptions: { retryDelayInMs: 1 } }];
}

function azure(url) {
  const { SecretClient } = require('@azure/keyvault-secrets');
  return new SecretClient(...azureArguments(url));
}

const adaptersOf = (stores) => ({
  'awsSecretsManager({ secret })': (url, place) => stores.awsSecretsManager(secretsManager(url), { secret: place }),
  'awsSecretsManager({ prefix })': (url, place) =>
    stores.awsSecretsManager(secretsManager(url), { prefix: `${place}/` }),
  awsParameterStore: (url, place) => stores.awsParameterStore(ssm(url), { path: place }),
  vault: (address, path) => stores.vault({ address, path, token: TOKEN }),
  googleSecretManager: (url, place) =>
    stores.googleSecretManager(google(url), { project: 'shop', prefix: `${place}-` }),
  azureKeyVault: (url, place) => stores.azureKeyVault(azure(url), { prefix: `${place}-` }),
});

module.exports = { adaptersOf, azureArguments, googleOptions, NO_METADATA };

const { awsStandIn } = require('./aws.cjs');
const { azureStandIn } = require('./azure.cjs');
const { googleStandIn } = require('./google.cjs');
const { vaultStandIn } = require('./vault.cjs');

/** By the adapter that each serves. */
const STAND_INS = {
  'awsSecretsManager({ secret })': awsStandIn,
  'awsSecretsManager({ prefix })': awsStandIn,
  awsParameterStore: awsStandIn,
  vault: vaultStandIn,
  googleSecretManager: googleStandIn,
  azureKeyVault: azureStandIn,
};

module.exports = { STAND_INS };

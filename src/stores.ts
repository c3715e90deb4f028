export { awsParameterStore } from './stores/adapters/aws-parameter-store';
export { awsSecretsManager } from './stores/adapters/aws-secrets-manager';
export { azureKeyVault } from './stores/adapters/azure-key-vault';
export { command } from './stores/adapters/command';
export { googleSecretManager } from './stores/adapters/google-secret-manager';
export { vault } from './stores/adapters/vault';
export { loadEnvironment, type LoadOptions } from './stores/load-environment';
export type { SecretStore } from './stores/secret-store';
export { SecretStoreError } from './stores/secret-store-error';

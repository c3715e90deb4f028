import { isString } from '../../../core/base/objects';
import { checkOptionNames, codeOf, usageError } from '../../../core/base/thrown';
import { BAD_REPLY, checkClient, statusProblem, storeOver, type ClientError } from '../failures';
import { SecretStoreError, type SecretStore } from '../secret-store';
import { oneByOne, withRetries } from './requests';

/** The SDK retries every passing fault, but for throttling that comes with no Retry-After. */
function isLeftToUs(error: unknown): boolean {
  const { statusCode, response } = Object(error) as { statusCode?: number; response?: { headers?: Headers } };
  return statusCode === 429 && !response?.headers?.get('retry-after');
}

/** The methods of the SDK's `SecretClient` that the store calls. */
export interface KeyVaultClient {
  readonly vaultUrl?: string;
  getSecret(name: string, options: { abortSignal: AbortSignal }): Promise<{ value?: string | undefined }>;
}

const SECRET_NAME = /^[a-zA-Z\d-]{1,127}$/;
const LOGIN_ERRORS = [
  'CredentialUnavailableError',
  'AggregateAuthenticationError',
  'AuthenticationError',
  'AuthenticationRequiredError',
];

function explain({ name, statusCode }: ClientError): string {
  if (statusCode === 401 || LOGIN_ERRORS.includes(String(name)))
    return 'the credential is missing or was refused. Run "az login", or give the process a managed identity.';
  if (statusCode === 403)
    return "access is denied. Grant the role Key Vault Secrets User, and check the vault's firewall and that no secret is disabled.";
  return statusProblem(statusCode);
}

/**
 * A store for Azure Key Vault, which reads one secret for each variable. A secret's name is the prefix and the
 * variable's name, with `-` for `_`.
 * @throws ObjenvError at once if the client or an option is wrong. A failed load rejects with a SecretStoreError.
 */
export function azureKeyVault(
  client: KeyVaultClient,
  options: { readonly prefix?: string | undefined } = {},
): SecretStore {
  checkOptionNames('azureKeyVault', options, ['prefix']);
  checkClient('azureKeyVault', client, 'getSecret', 'new SecretClient(url, credential)');
  const { prefix = '' } = options;
  const idOf = (name: string): string => (prefix + name).replaceAll('_', '-');
  if (!SECRET_NAME.test(idOf('A')))
    throw usageError('The prefix of azureKeyVault() may have only letters, digits and dashes.');
  const { vaultUrl = '' } = client;
  const store = `Azure Key Vault ${URL.canParse(vaultUrl) ? `${new URL(vaultUrl).host}/` : ''}${prefix}*`;

  async function loadOne(name: string, abortSignal: AbortSignal): Promise<string | undefined> {
    // No secret can have another name, and asking for one is an error.
    if (!SECRET_NAME.test(idOf(name))) return undefined;
    try {
      const request = (): Promise<{ value?: string }> => client.getSecret(idOf(name), { abortSignal });
      const { value } = await withRetries(request, abortSignal, { isRetriable: isLeftToUs });
      if (isString(value)) return value;
    } catch (error) {
      if (codeOf(error) === 'SecretNotFound') return undefined;
      throw error;
    }
    throw new SecretStoreError(store, BAD_REPLY);
  }

  return storeOver(store, ({ names, signal }) => oneByOne(names, (name) => loadOne(name, signal)), explain, {
    adviceOnAbsent: (key) =>
      SECRET_NAME.test(idOf(key))
        ? undefined
        : "Give a secret's name, which has only letters, digits and dashes. Its current version is read.",
  });
}

import { isObject, isString } from '../../../core/base/objects';
import { checkOptionNames, usageError } from '../../../core/base/thrown';
import { BAD_REPLY, checkClient, checkText, storeOver, type ClientError } from '../failures';
import { SecretStoreError, type SecretStore, type StoreRequest, type StoreValues } from '../secret-store';
import { explainAws, isPassingAwsError, type AwsCallOptions } from './aws';
import { inBatches, oneByOne, parseExactly, pickValues, textOfBytes, withRetries } from './requests';

interface AwsSecret {
  Name?: string | undefined;
  ARN?: string | undefined;
  SecretString?: string | undefined;
  SecretBinary?: Uint8Array | undefined;
}

interface Batch {
  SecretValues?: AwsSecret[] | undefined;
  Errors?: { SecretId?: string | undefined; ErrorCode?: string | undefined }[] | undefined;
  NextToken?: string | undefined;
}

/** The methods of the SDK's `SecretsManager` client that the store calls. */
export interface SecretsManagerClient {
  getSecretValue(input: { SecretId: string }, options: AwsCallOptions): Promise<AwsSecret>;
  batchGetSecretValue(input: { SecretIdList: string[]; NextToken?: string }, options: AwsCallOptions): Promise<Batch>;
}

const ADAPTER = 'awsSecretsManager';
const CLIENT = 'new SecretsManager(), not SecretsManagerClient';
const BATCH_SIZE = 20;
const SECRET_ARN = /^arn:[\w-]+:secretsmanager:[\w-]*:\d*:secret:[^:]+$/;
const NOT_FOUND = 'ResourceNotFoundException';

function explain(error: ClientError, actions: string): string {
  if (error.name === NOT_FOUND) return 'there is no such secret. Check its name, the region and the account.';
  if (error.name === 'InvalidRequestException')
    return 'it cannot be read. If it is scheduled for deletion, restore it.';
  return explainAws(error, actions);
}

function textOfSecret({ SecretString, SecretBinary }: AwsSecret, store: string, id: string): string {
  if (isString(SecretString)) return SecretString;
  if (SecretBinary) return textOfBytes(SecretBinary, store, id);
  throw new SecretStoreError(store, BAD_REPLY);
}

function fromOneSecret(client: SecretsManagerClient, secret: string): SecretStore {
  const store = `AWS Secrets Manager ${secret}`;
  async function load({ names, signal }: StoreRequest): Promise<StoreValues> {
    const reply = await client.getSecretValue({ SecretId: secret }, { abortSignal: signal });
    const object = parseExactly(textOfSecret(reply, store, 'the secret'));
    if (isObject(object)) return pickValues(object, names);
    throw new SecretStoreError(
      store,
      'the secret is not a JSON object of names and values. To keep each variable in its own secret, use { prefix }.',
    );
  }
  return storeOver(store, load, (error) => explain(error, 'secretsmanager:GetSecretValue on the secret'));
}

async function allPages(client: SecretsManagerClient, ids: string[], abortSignal: AbortSignal): Promise<Batch[]> {
  const pages = [await client.batchGetSecretValue({ SecretIdList: ids }, { abortSignal })];
  for (let NextToken = pages[0]?.NextToken; NextToken; NextToken = pages.at(-1)?.NextToken) {
    abortSignal.throwIfAborted();
    pages.push(await client.batchGetSecretValue({ SecretIdList: ids, NextToken }, { abortSignal }));
  }
  return pages;
}

function fromPrefix(client: SecretsManagerClient, prefix: string): SecretStore {
  const store = `AWS Secrets Manager ${prefix}*`;
  const actions =
    'secretsmanager:BatchGetSecretValue on *, and secretsmanager:GetSecretValue on every name under the prefix';
  const idOf = (name: string): string => (name.startsWith('arn:') ? name : prefix + name);
  const errorsIn = (pages: Batch[]): NonNullable<Batch['Errors']> => pages.flatMap((page) => page.Errors ?? []);

  async function loadBatch(names: string[], signal: AbortSignal): Promise<StoreValues> {
    const ids = names.map(idOf);
    // The SDK retries a whole call, but not the single secrets that fail within one.
    const isTransient = (pages: Batch[]): boolean =>
      errorsIn(pages).some(({ ErrorCode }) => isPassingAwsError(ErrorCode));
    const pages = await withRetries(() => allPages(client, ids, signal), signal, {
      isTransient,
      isRetriable: () => false,
    });
    if (!pages.some((page) => page.SecretValues ?? page.Errors)) throw new SecretStoreError(store, BAD_REPLY);

    const failure = errorsIn(pages).find(({ ErrorCode }) => ErrorCode !== NOT_FOUND);
    if (failure) {
      const id = ids.find((asked) => asked === failure.SecretId) ?? 'one secret';
      const problem = explain({ name: failure.ErrorCode, $metadata: { httpStatusCode: 400 } }, actions);
      throw new SecretStoreError(store, `for ${id}, ${problem}`);
    }
    const secrets = pages.flatMap((page) => page.SecretValues ?? []);
    return oneByOne(names, async (name) => {
      const id = idOf(name);
      // An ARN is the name with a dash and six more characters.
      const secret = secrets.find(({ Name, ARN }) => [Name, ARN, ARN?.slice(0, -7)].includes(id));
      return secret && textOfSecret(secret, store, id);
    });
  }

  const load = ({ names, signal }: StoreRequest): Promise<StoreValues> =>
    inBatches(names, BATCH_SIZE, (batch) => loadBatch(batch, signal));
  // A key may start with a slash, unless the prefix already ends in one.
  const isMalformed = (key: string): boolean =>
    (key.includes(':') && !SECRET_ARN.test(key)) || (key.startsWith('/') && prefix.endsWith('/'));
  return storeOver(store, load, (error) => explain(error, actions), {
    adviceOnAbsent: (key) =>
      isMalformed(key)
        ? "Give a secret's whole ARN, or the part of its name after the prefix, with no selector."
        : undefined,
  });
}

/**
 * A store for AWS Secrets Manager. With `secret`, it reads one secret that holds a JSON object of names and values.
 * With `prefix`, it reads one secret for each variable.
 * @throws ObjenvError at once if the client or an option is wrong. A failed load rejects with a SecretStoreError.
 */
export function awsSecretsManager(
  client: SecretsManagerClient,
  options:
    { readonly secret: string; readonly prefix?: undefined } | { readonly prefix: string; readonly secret?: undefined },
): SecretStore {
  checkOptionNames(ADAPTER, options, ['secret', 'prefix']);
  const { secret, prefix } = options;
  if (isString(prefix) && secret === undefined) {
    checkClient(ADAPTER, client, 'batchGetSecretValue', CLIENT);
    return fromPrefix(client, prefix);
  }
  if (prefix !== undefined) throw usageError(`${ADAPTER}() takes either secret or prefix, as a string.`);
  checkText(ADAPTER, 'secret or prefix', secret);
  checkClient(ADAPTER, client, 'getSecretValue', CLIENT);
  return fromOneSecret(client, secret);
}

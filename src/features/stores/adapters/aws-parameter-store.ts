import { isString } from '../../../core/base/objects';
import { checkOptionNames, usageError } from '../../../core/base/thrown';
import { BAD_REPLY, checkClient, checkText, storeOver } from '../failures';
import { SecretStoreError, type SecretStore, type StoreRequest, type StoreValues } from '../secret-store';
import { explainAws, type AwsCallOptions } from './aws';
import { inBatches, oneByOne } from './requests';

interface Parameters {
  Parameters?: { Name?: string | undefined; ARN?: string | undefined; Value?: string | undefined }[] | undefined;
  InvalidParameters?: string[] | undefined;
}

/** The methods of the SDK's `SSM` client that the store calls. */
export interface SsmClient {
  getParameters(input: { Names: string[]; WithDecryption: boolean }, options: AwsCallOptions): Promise<Parameters>;
}

const BATCH_SIZE = 10;
/** What comes before the path in an ARN. */
const ARN_START = /^arn:[\w-]+:ssm:[\w-]*:\d*:parameter/;

/** A full name, an ARN, or a name with a version or a label after a colon. */
const isAddress = (key: string): boolean => key.startsWith('/') || key.includes(':');

/**
 * A store for AWS Parameter Store, which reads and decrypts one parameter for each variable under `path`. For
 * parameters that another account shares, give the path's ARN.
 * @throws ObjenvError at once if the client or an option is wrong. A failed load rejects with a SecretStoreError.
 */
export function awsParameterStore(client: SsmClient, options: { readonly path: string }): SecretStore {
  checkOptionNames('awsParameterStore', options, ['path']);
  checkText('awsParameterStore', 'path', options.path);
  checkClient('awsParameterStore', client, 'getParameters', 'new SSM(), not SSMClient');
  const [arn = ''] = ARN_START.exec(options.path) ?? [];
  if (!arn && options.path.startsWith('arn:'))
    throw usageError(
      'The path of awsParameterStore() is not an ARN of the form arn:aws:ssm:REGION:ACCOUNT:parameter/PATH.',
    );
  const path = `/${options.path.slice(arn.length)}/`.replace(/\/+/g, '/');
  const folder = arn + path;
  // No parameter can have another name, and asking for one can fail its whole batch. AWS keeps /aws… and /ssm… for itself.
  const canExist = (name: string): boolean => /^[\w./-]+$/.test(name) && !(path === '/' && /^(?:aws|ssm)/i.test(name));
  const isPlainName = (key: string): boolean => canExist(key) && !isAddress(key);
  const store = `AWS Parameter Store ${folder}`;

  // Parameters are fetched by name and not by path, whose pages of ten would have to be fetched one after another.
  async function loadBatch(names: string[], abortSignal: AbortSignal): Promise<StoreValues> {
    const Names = names.map((name) => folder + name);
    const reply = await client.getParameters({ Names, WithDecryption: true }, { abortSignal });
    return oneByOne(names, async (name) => {
      const value = reply.Parameters?.find(({ Name, ARN }) => [Name, ARN].includes(folder + name))?.Value;
      if (isString(value) || reply.InvalidParameters?.includes(folder + name)) return value;
      throw new SecretStoreError(store, BAD_REPLY);
    });
  }

  // An address is asked for by itself, since the reply gives the parameter's plain name.
  async function loadAddress(key: string, abortSignal: AbortSignal): Promise<string | undefined> {
    const start = key.startsWith('arn:') ? '' : key.startsWith('/') ? arn : folder;
    const reply = await client.getParameters({ Names: [start + key], WithDecryption: true }, { abortSignal });
    return reply.Parameters?.[0]?.Value;
  }

  async function load({ names, signal }: StoreRequest): Promise<StoreValues> {
    const [byName, byAddress] = await Promise.all([
      inBatches(names.filter(isPlainName), BATCH_SIZE, (batch) => loadBatch(batch, signal)),
      oneByOne(names.filter(isAddress), (key) => loadAddress(key, signal)),
    ]);
    return { ...byName, ...byAddress };
  }

  const actions = `ssm:GetParameters on parameter${path}*, and kms:Decrypt on their key`;
  return storeOver(store, load, (error) => explainAws(error, actions), {
    adviceOnAbsent: (key) =>
      isPlainName(key)
        ? undefined
        : "Give a parameter's name under the path, its full name or its ARN, and a version that exists.",
  });
}

import { checkOptionNames } from '../../errors/option-names';
import { isText } from '../../objects/objects';
import { checkClient, checkText } from '../arguments';
import { BAD_REPLY, storeOver } from '../failures';
import { inBatches, oneByOne } from '../requests';
import type { SecretStore, StoreValues } from '../secret-store';
import { SecretStoreError } from '../secret-store-error';
import { explainAws, type AwsCallOptions } from './aws';

interface Parameters {
  Parameters?: { Name?: string | undefined; Value?: string | undefined }[] | undefined;
  InvalidParameters?: string[] | undefined;
}

/** What is used of the SDK's `SSM`. */
export interface SsmClient {
  getParameters(input: { Names: string[]; WithDecryption: boolean }, options: AwsCallOptions): Promise<Parameters>;
}

const BATCH_SIZE = 10;

/** A parameter for each name under a path, decrypted. */
export function awsParameterStore(client: SsmClient, options: { readonly path: string }): SecretStore {
  checkOptionNames('awsParameterStore', options, ['path']);
  checkText('awsParameterStore', 'path', options.path);
  checkClient('awsParameterStore', client, 'getParameters', 'new SSM(), not SSMClient');
  const folder = `/${options.path}/`.replace(/\/+/g, '/');
  const store = `AWS Parameter Store ${folder}`;

  // By name and not by path, whose pages of ten would have to be fetched one after another.
  async function loadBatch(names: string[], abortSignal: AbortSignal): Promise<StoreValues> {
    const Names = names.map((name) => folder + name);
    const reply = await client.getParameters({ Names, WithDecryption: true }, { abortSignal });
    return oneByOne(names, async (name) => {
      const value = reply.Parameters?.find(({ Name }) => Name === folder + name)?.Value;
      if (isText(value) || reply.InvalidParameters?.includes(folder + name)) return value;
      throw new SecretStoreError(store, BAD_REPLY);
    });
  }

  return storeOver(
    store,
    ({ names, signal }) => inBatches(names, BATCH_SIZE, (batch) => loadBatch(batch, signal)),
    (error) => explainAws(error, `ssm:GetParameters on parameter${folder}*, and kms:Decrypt on their key`),
  );
}

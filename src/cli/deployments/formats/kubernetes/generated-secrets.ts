import { isObject } from '../../../../core/base/objects';
import { objectsIn, type Resource } from './resources';

/** A Secret that an operator will make. Its values are not in the input. */
export interface GeneratedSecret {
  readonly name: unknown;
  readonly maker: Resource;
  /** `undefined` if it may have any. */
  readonly keys: readonly string[] | undefined;
}

function keysOf(...maps: unknown[]): string[] {
  return maps.flatMap((map) => (isObject(map) ? Object.keys(map) : []));
}

function ofExternalSecret(maker: Resource): GeneratedSecret {
  const { data, dataFrom, target } = Object(maker.spec) as Record<string, unknown>;
  const { name = maker.metadata?.name, template, creationPolicy } = Object(target) as Record<string, unknown>;
  const { data: templated, templateFrom, mergePolicy } = Object(template) as Record<string, unknown>;
  // A template's keys take the place of the fetched ones, unless it says to merge them.
  const keepsFetched = mergePolicy === 'Merge' || !keysOf(templated).length;
  const isOpen =
    (keepsFetched && objectsIn(dataFrom).length) || objectsIn(templateFrom).length || creationPolicy === 'Merge';
  const fetched = keepsFetched ? objectsIn(data).map(({ secretKey }) => String(secretKey)) : [];
  const keys = [...fetched, ...keysOf(templated)];
  return { name, maker, keys: isOpen ? undefined : keys };
}

export function generatedSecrets(resources: readonly Resource[]): GeneratedSecret[] {
  return resources.flatMap((maker) => {
    if (maker.kind === 'ExternalSecret') return [ofExternalSecret(maker)];
    if (maker.kind !== 'SealedSecret') return [];
    const { encryptedData, template } = Object(maker.spec) as Record<string, unknown>;
    return [{ name: maker.metadata?.name, maker, keys: keysOf(encryptedData, (Object(template) as Resource).data) }];
  });
}

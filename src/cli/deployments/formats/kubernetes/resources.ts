import { isObject, isString } from '../../../../core/base/objects';
import { objectSource, type Source } from '../../../../core/sources/source';
import { secretReference } from '../layer';

/** As much of a Kubernetes object as is read here. The input is not trusted to have this shape. */
export interface Resource {
  readonly kind: string;
  readonly apiVersion?: unknown;
  readonly metadata?: {
    readonly name?: string;
    readonly namespace?: string;
    readonly annotations?: Readonly<Record<string, unknown>>;
  };
  readonly data?: unknown;
  readonly stringData?: unknown;
  readonly binaryData?: unknown;
  readonly spec?: unknown;
  /** The file, with the object's kind and name. */
  readonly origin: string;
}

export function objectsIn(list: unknown): Record<string, unknown>[] {
  return Array.isArray(list) ? list.filter(isObject) : [];
}

/** An object with no namespace goes wherever the rest is applied. */
export function isAlongside({ metadata: one }: Resource, { metadata: other }: Resource): boolean {
  return !one?.namespace || !other?.namespace || one.namespace === other.namespace;
}

export function isResource(value: unknown): boolean {
  const keys = ['apiVersion', 'metadata', 'data', 'stringData', 'items'];
  return isObject(value) && isString(value.kind) && keys.some((key) => key in value);
}

/** The objects in a document, with lists opened. A typed list's items may leave out their kind. */
export function resourcesIn(document: unknown, file: string, listedKind?: string): Resource[] {
  if (!isObject(document)) return [];
  const { kind = listedKind, items, metadata } = document as Partial<Resource> & { items?: unknown };
  if (!isString(kind)) return [];
  if (kind.endsWith('List') && Array.isArray(items))
    return items.flatMap((item) => resourcesIn(item, file, kind.slice(0, -'List'.length)));
  return [{ ...document, kind, origin: `${file} (${[kind, metadata?.name].filter(Boolean).join(' ')})` }];
}

/** Kubernetes reads a key with no value as empty text. */
function entriesOfData(data: unknown): [string, unknown][] {
  return Object.entries(isObject(data) ? data : {}).map(([name, value]) => [
    name,
    typeof value === 'bigint' ? `${value}` : (value ?? ''),
  ]);
}

/** The values of a ConfigMap or a Secret. `undefined` for another kind. */
export function dataSource({ kind, data, stringData, origin }: Resource): Source | undefined {
  if (kind === 'ConfigMap') return objectSource(Object.fromEntries(entriesOfData(data)), origin);
  if (kind !== 'Secret') return undefined;
  const decoded = entriesOfData(data).map(([name, text]) => [
    name,
    secretReference(String(text)) ? text : Buffer.from(String(text), 'base64').toString(),
  ]);
  return objectSource(Object.fromEntries([...decoded, ...entriesOfData(stringData)]) as object, origin, 'secret');
}

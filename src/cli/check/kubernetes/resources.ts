import { usageError } from '../../../errors/thrown';
import { isObject, isText } from '../../../objects/objects';
import { objectSource } from '../../../sources/object-source';
import type { Literal, Source } from '../../../sources/source';

/** As much of a Kubernetes object as is read here. The input is not trusted to have this shape. */
export interface Resource {
  readonly kind: string;
  readonly metadata?: {
    readonly name?: string;
    readonly namespace?: string;
    readonly annotations?: Readonly<Record<string, unknown>>;
  };
  readonly data?: unknown;
  readonly stringData?: unknown;
  readonly spec?: unknown;
  /** The file, with the object's kind and name. */
  readonly origin: string;
}

export function isResource(value: unknown): boolean {
  const keys = ['apiVersion', 'metadata', 'data', 'stringData', 'items'];
  return isObject(value) && isText(value.kind) && keys.some((key) => key in value);
}

/** The objects in a document, with lists opened. A typed list's items may leave out their kind. */
export function resourcesIn(document: unknown, file: string, listedKind?: string): Resource[] {
  if (!isObject(document)) return [];
  const { kind = listedKind, items, metadata } = document as Partial<Resource> & { items?: unknown };
  if (!isText(kind)) return [];
  if (kind.endsWith('List') && Array.isArray(items))
    return items.flatMap((item) => resourcesIn(item, file, kind.slice(0, -'List'.length)));
  return [{ ...document, kind, origin: `${file} (${[kind, metadata?.name].filter(Boolean).join(' ')})` }];
}

export function flatSource(values: unknown, origin: string, kind?: Literal['kind']): Source {
  if (!isObject(values))
    throw usageError(`${origin} must be a JSON object of names and values, or Kubernetes objects.`);
  const nested = Object.keys(values).find((name) => typeof values[name] === 'object' && values[name] !== null);
  if (nested !== undefined)
    throw usageError(`${origin} is not flat: ${nested} holds an object or a list. Give every value as text.`);
  return objectSource(values, origin, kind);
}

/** Kubernetes reads a key with no value as empty text. */
function entriesOfData(data: unknown): [string, unknown][] {
  return Object.entries(isObject(data) ? data : {}).map(([name, value]) => [name, value ?? '']);
}

/** The values of a ConfigMap or a Secret. Nothing for another kind. */
export function dataSource({ kind, data, stringData, origin }: Resource): Source | undefined {
  if (kind === 'ConfigMap') return flatSource(Object.fromEntries(entriesOfData(data)), origin);
  if (kind !== 'Secret') return undefined;
  const decoded = entriesOfData(data).map(([name, encoded]) => {
    if (!isText(encoded) || !/^[\w+/=\s-]*$/.test(encoded))
      throw usageError(`${name} in ${origin} is not base64. Plain text belongs in stringData.`);
    return [name, Buffer.from(encoded, 'base64').toString()];
  });
  return flatSource(Object.fromEntries([...decoded, ...entriesOfData(stringData)]), origin, 'secret');
}

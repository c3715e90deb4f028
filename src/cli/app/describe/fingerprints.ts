// Fingerprints tell whether two pieces of code or two values are the same, without holding a secret that they contain.
import { createHash } from 'node:crypto';
import { inspect } from 'node:util';
import type { Node } from '@babel/types';
import { memoized } from '../../../core/base/memoized';
import { emitsNothing } from '../../syntax/runtime-code';
import { keyName, unwrapped } from '../../syntax/tree';

/** What changes no behaviour: positions, comments, quotes, types and TypeScript's modifiers. */
const IGNORED_KEYS = new Set([
  ...['start', 'end', 'loc', 'range', 'extra', 'shorthand', 'interpreter', 'errors'],
  ...['typeAnnotation', 'returnType', 'typeParameters', 'typeArguments', 'superTypeParameters', 'implements'],
  ...[
    'accessibility',
    'override',
    'readonly',
    'definite',
    'abstract',
    'declare',
    'importKind',
    'exportKind',
    'superTypeArguments',
  ],
]);

let ownFolder: string | undefined;

/** A path in a copy of the repository is the same path in another copy. */
export function leaveOutOfFingerprints(folder: string): void {
  ownFolder = folder;
}

export function fingerprintOf(...values: unknown[]): string {
  const text = inspect(values, {
    depth: Infinity,
    maxArrayLength: Infinity,
    maxStringLength: Infinity,
    breakLength: Infinity,
  });
  return createHash('sha256')
    .update(ownFolder ? text.replaceAll(ownFolder, '') : text)
    .digest('base64');
}

function isNode(value: unknown): value is Node {
  return typeof (value as Partial<Node> | null)?.type === 'string';
}

function withoutLayout(key: string, value: unknown): unknown {
  if (IGNORED_KEYS.has(key)) return undefined;
  if (Array.isArray(value)) return value.filter((item: unknown) => !isNode(item) || !emitsNothing(item));
  if (!isNode(value)) return value;
  const written = unwrapped(value);
  // Only in a chain such as a?.b does the mark emit anything.
  const node = written.type.startsWith('Optional') ? written : ({ ...written, optional: undefined } as Node);
  // A formatter may add or drop the quotes around a key.
  return 'key' in node && 'computed' in node && !node.computed
    ? { ...node, key: keyName(node.key, false) ?? node.key }
    : node;
}

/** Equal for two pieces of code that differ only in comments, layout and types. */
export const fingerprintOfCode = memoized((node: Node): string => fingerprintOf(JSON.stringify(node, withoutLayout)));

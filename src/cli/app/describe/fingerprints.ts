// Fingerprints tell whether two pieces of code or two values are the same, without holding a secret that they contain.
import { createHash } from 'node:crypto';
import { inspect } from 'node:util';
import type { Node } from '@babel/types';
import { memoized } from '../../../core/base/memoized';
import { keyName, unwrapped } from '../../syntax/tree';

/** What changes no behaviour: positions, comments, quotes, types and TypeScript's modifiers. */
const IGNORED_KEYS = new Set([
  ...['start', 'end', 'loc', 'range', 'extra', 'raw', 'shorthand', 'interpreter', 'errors'],
  ...['typeAnnotation', 'returnType', 'typeParameters', 'typeArguments', 'superTypeParameters', 'implements'],
  ...['accessibility', 'override', 'readonly', 'definite'],
]);

export function fingerprintOf(...values: unknown[]): string {
  const text = inspect(values, {
    depth: Infinity,
    maxArrayLength: Infinity,
    maxStringLength: Infinity,
    breakLength: Infinity,
  });
  return createHash('sha256').update(text).digest('base64');
}

function withoutLayout(key: string, value: unknown): unknown {
  if (IGNORED_KEYS.has(key)) return undefined;
  if (typeof (value as Partial<Node> | null)?.type !== 'string') return value;
  const node = unwrapped(value as Node);
  if (node.type === 'BlockStatement')
    return { ...node, body: node.body.filter(({ type }) => type !== 'EmptyStatement') };
  // A formatter may add or drop the quotes around a key.
  return 'key' in node && 'computed' in node && !node.computed
    ? { ...node, key: keyName(node.key, false) ?? node.key }
    : node;
}

/** Equal for two pieces of code that differ only in comments, layout and types. */
export const fingerprintOfCode = memoized((node: Node): string => fingerprintOf(JSON.stringify(node, withoutLayout)));

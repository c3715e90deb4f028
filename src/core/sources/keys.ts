// A variable may be set under several keys. This is the only file that builds a key or takes one apart.
import { fold } from '../base/names';

/** `own` is the variable's name, and `former` one from `formerly()`. `alias` and `file` add a suffix to another key. */
export type KeyRole = 'own' | 'former' | 'alias' | 'file';

export interface Key {
  readonly name: string;
  readonly role: KeyRole;
  /** The key to which this one adds a suffix. */
  readonly base?: Key;
  /** The key that may give the path of a file with this key's value. Only a secret has one. */
  readonly file?: Key;
}

/** The part of a declaration that decides its keys. */
interface Declared {
  readonly formerNames?: readonly string[];
  readonly isSecret?: boolean;
}

const FILE_SUFFIX = '_FILE';

const ROLE_LABELS: Readonly<Record<KeyRole, string | undefined>> = {
  own: undefined,
  former: 'former name',
  alias: 'alias',
  file: 'secret file',
};

/** The suffix of the aliases for an environment: `pre-prod` gives `_PRE_PROD`. */
export function aliasSuffixOf(environment: string): string {
  return `_${environment}`.toUpperCase().replace(/[\W_]+/g, '_');
}

export function fileKeyName(name: string): string {
  return name + FILE_SUFFIX;
}

function withFileKey(key: Key): Key {
  return { ...key, file: { name: fileKeyName(key.name), role: 'file', base: key } };
}

/** The keys that may hold a variable's value, in their order of precedence within one source. */
export function keysOf(name: string, declared?: Declared, aliasSuffixes: readonly string[] = []): Key[] {
  let keys: Key[] = [{ name, role: 'own' }];
  if (declared?.formerNames) for (const former of declared.formerNames) keys.push({ name: former, role: 'former' });
  if (aliasSuffixes.length)
    keys = keys.flatMap((base) => [
      ...aliasSuffixes.map((suffix): Key => ({ name: base.name + suffix, role: 'alias', base })),
      base,
    ]);
  return declared?.isSecret ? keys.map(withFileKey) : keys;
}

/** The names of these keys and of their `_FILE` keys. */
export function allKeyNames(keys: readonly Key[]): string[] {
  return keys.flatMap(({ name, file }) => (file ? [name, file.name] : [name]));
}

/** The key with this role that `key` is, or is built on. For `OLD_TEST_FILE`, the `former` one is `OLD`. */
export function keyWithRole(key: Key | undefined, role: KeyRole): Key | undefined {
  return !key || key.role === role ? key : keyWithRole(key.base, role);
}

/**
 * Whether `key` in a stronger source beats `earlier`, which would win if both were in one source. An alias is beaten
 * only by another alias.
 */
export function overtakes(key: Key, earlier: Key): boolean {
  return earlier.role !== 'alias' || key.role === 'alias';
}

/** What `objenv show` calls a key. The variable's own name needs no label. */
export function labelOfKey({ role }: Key): string | undefined {
  return ROLE_LABELS[role];
}

/** The variables that a key in a file may be meant for. `aliases` are environments' names, in any spelling. */
export function namesBehindKey(key: string, aliases: readonly string[]): string[] {
  const folded = aliases.map(fold);
  const withoutAlias = (name: string): string[] =>
    [...name.matchAll(/_/g)].flatMap(({ index }) =>
      folded.includes(fold(name.slice(index))) ? name.slice(0, index) : [],
    );
  const names = key.endsWith(FILE_SUFFIX) ? [key, key.slice(0, -FILE_SUFFIX.length)] : [key];
  return [...names, ...names.flatMap(withoutAlias)];
}

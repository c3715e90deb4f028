// Which entries of the sources could give a name its value, and in what order. Nothing here reads a value.
import { overtakes, type Key } from './keys';
import { MAX_REFERENCE_DEPTH, type RawValue, type Source } from './source';

/** One source's entry, with the key that it was found under. */
export interface KeyedValue {
  readonly key: Key;
  readonly raw: RawValue;
}

/** Every entry of one key, strongest first. In each source, its `_FILE` key comes first. */
export function valuesOfKey(key: Key, sources: readonly Source[]): KeyedValue[] {
  const found: KeyedValue[] = [];
  for (const source of sources) {
    const pointer = key.file && source.get(key.file.name);
    if (pointer && (pointer.kind === 'mounted' || pointer.text.trim())) found.push({ key: key.file, raw: pointer });
    let raw = source.get(key.name);
    // No chain of references reaches further back, and the bound keeps a file full of duplicates linear.
    for (let count = 0; raw && count <= MAX_REFERENCE_DEPTH; count++) {
      found.push({ key, raw });
      raw = raw.kind === 'assignment' ? raw.previous : undefined;
    }
  }
  return found;
}

/** A variable's keys in the order that they are tried. The first that is not blank decides. */
export function rankedKeys(keys: readonly Key[], sources: readonly Source[]): readonly Key[] {
  if (keys.length === 1) return keys;
  const rankOf = (key: Key): number => sources.findIndex((source) => valuesOfKey(key, [source]).length);
  const ranked: Key[] = [];
  for (const key of keys.filter((candidate) => rankOf(candidate) >= 0)) {
    const staysAhead = (earlier: Key): boolean => rankOf(earlier) <= rankOf(key) || !overtakes(key, earlier);
    ranked.splice(ranked.findLastIndex(staysAhead) + 1, 0, key);
  }
  return ranked;
}

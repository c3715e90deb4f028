import type { Disk } from '../platform/platform';
import { readText } from './dotenv/decode';
import { definitionError, expand, isLiteral, MAX_DEPTH, type Expansion } from './dotenv/expand';
import { placeOf, type Definition, type Source } from './source';

export interface Reading extends Expansion {
  readonly definition: Definition;
  /** The text came out of a secret's own file. */
  readonly isFromFile: boolean;
}

export interface LookupOptions {
  readonly disk?: Disk | undefined;
  /** With `_TEST`, `NAME_TEST` beats `NAME`. */
  readonly aliasSuffix?: string | undefined;
  /** Whether `NAME_FILE` may stand for a name. */
  readonly allowsFile?: (name: string) => boolean;
}

export interface Lookup {
  /** Every mention of a name, strongest first. */
  mentions(name: string): Definition[];
  /** The text that decides a name, which may be blank. Throws `EnvFileError`. */
  read(name: string): Reading | undefined;
  /** What references have pulled in so far, by name. */
  readonly referenced: ReadonlyMap<string, Reading>;
}

/** Precedence over sources that are given strongest first. */
export function createLookup(
  sources: readonly Source[],
  { disk, aliasSuffix, allowsFile }: LookupOptions = {},
): Lookup {
  const expansions = new Map<Definition, Expansion>();
  const expanding = new Set<Definition>();
  const referenced = new Map<string, Reading>();

  function mentionsOfKey(key: string, takesFile: boolean | undefined, found: Definition[]): Definition[] {
    sources.forEach((source) => {
      const pointer = takesFile && source.get(`${key}_FILE`);
      if (pointer && pointer.text.trim()) found.push(pointer);
      // No chain of references reaches further back, and the bound keeps a file full of duplicates linear.
      for (let next = source.get(key), count = 0; next && count++ <= MAX_DEPTH; next = next.previous) found.push(next);
    });
    return found;
  }

  function mentions(name: string): Definition[] {
    const takesFile = allowsFile?.(name);
    return mentionsOfKey(name, takesFile, aliasSuffix ? mentionsOfKey(name + aliasSuffix, takesFile, []) : []);
  }

  function follow(name: string, from: Definition, depth: number): Reading | undefined {
    const reading = read(name, from, depth);
    if (reading) referenced.set(name, reading);
    return reading;
  }

  function expansionOf(definition: Definition, depth: number): Expansion {
    if (isLiteral(definition)) return { text: definition.text, depth: 0 };
    let expansion = expansions.get(definition);
    if (!expansion) {
      if (expanding.has(definition))
        throw definitionError(definition, 'is part of a cycle of references. Give one of them a value.');
      expanding.add(definition);
      try {
        expansions.set(definition, (expansion = expand(definition, follow, depth)));
      } finally {
        expanding.delete(definition);
      }
    }
    return expansion;
  }

  // Kept, because a secret's file may be a pipe that gives its text once.
  const secretFiles = new Map<string, string>();

  function readSecretFile(pointer: Definition, rival: Definition | undefined, depth: number): string {
    const rivalText =
      rival?.origin === pointer.origin && `${rival.name}_FILE` === pointer.name && expansionOf(rival, depth).text;
    let text: string | undefined;
    try {
      if (!disk) throw definitionError(pointer, 'needs a file system.');
      const path = disk.resolve(pointer.folder ?? '', expansionOf(pointer, depth).text.trim());
      // The path is not shown: people put the secret itself there by mistake.
      text =
        secretFiles.get(path) ??
        readText(disk, path, pointer.isMounted ? pointer.origin : `${pointer.name} (${placeOf(pointer)})`).replace(
          /\r?\n$/,
          '',
        );
      secretFiles.set(path, text);
    } catch (error) {
      if (!rivalText) throw error;
    }
    // The two agree in a child process that inherited an exported secret.
    if (rivalText && rivalText !== text) throw definitionError(pointer, `and ${rival.name} are both set. Remove one.`);
    return text!;
  }

  function read(name: string, from?: Definition, depth = 0): Reading | undefined {
    const all = mentions(name);
    // A value that refers to its own name means the next weaker mention.
    for (let index = from ? all.indexOf(from) + 1 : 0; index < all.length; index++) {
      const definition = all[index]!;
      const isAlias = !!aliasSuffix && definition.name.startsWith(name + aliasSuffix);
      const isFromFile = definition.isMounted || definition.name !== (isAlias ? name + aliasSuffix : name);
      const found = isFromFile
        ? { text: readSecretFile(definition, all[index + 1], depth), depth: 0 }
        : expansionOf(definition, depth);
      if (!isAlias || found.text.trim()) return { definition, text: found.text, depth: found.depth, isFromFile };
      while (all[index + 1]?.name.startsWith(name + aliasSuffix)) index++;
    }
    return undefined;
  }

  return { mentions, read, referenced };
}

import { textIn, without, type RawValue, type Source } from '../sources/source';
import { fold } from '../util/names';
import { attempt } from '../util/thrown';

/**
 * The variable in which `objenv run` passes its manifest. A short secret could be guessed from its fingerprint, so the
 * name is one that loggers mask.
 */
export const MANIFEST_VARIABLE = 'OBJENV_RUN_SECRETS';

/** What `objenv run` has set. Older copies of the package read and write this JSON too, so fields are only added. */
export interface RunManifest {
  /** The environment that the values were found for. */
  readonly environment: string;
  readonly isIsolated: boolean;
  /** `-e` or the `name` option has named that environment. */
  readonly isSettled?: boolean;
  /** The folder of that environment's .env files. */
  readonly folder?: string | undefined;
  /** A fingerprint of each value, which tells it from one that the program has set in its place. */
  readonly fingerprints: Readonly<Record<string, number>>;
  /** The names whose values a store gave. */
  readonly stored: readonly string[];
  /** The names that were not looked up, since their groups were inactive. */
  readonly inactive?: readonly string[];
  /** The names whose values came from a place that holds secrets, and stay masked. */
  readonly masked?: readonly string[];
  /** The names whose values are defaults. */
  readonly defaults?: readonly string[];
}

/** The values that `objenv run` has set in this process. They are final. */
export interface InheritedSource extends Source {
  /** Whether the values were found for this environment. */
  isFor(environment: string): boolean;
  readonly isIsolated: boolean;
  /** `-e` or the `name` option has named their environment. */
  readonly isSettled: boolean;
  /** The folder of the .env files that `objenv run` read. */
  readonly folder: string | undefined;
  readonly hasAskedStores: boolean;
  /** The names that the stores were not asked for, since their groups were inactive. */
  readonly unaskedNames: readonly string[];
}

/** The variables of a process, split by who has set them. */
export interface ProcessSources {
  readonly process: Source;
  readonly inherited: InheritedSource | undefined;
}

/** A hash that is just enough to notice another string. */
export function fingerprint(text: string): number {
  let hash = 0;
  for (let index = 0; index < text.length; index++) hash = (hash * 257 + text.charCodeAt(index)) % 16_777_213;
  return hash;
}

function manifestIn(variables: Source): RunManifest | undefined {
  const json = textIn(variables, MANIFEST_VARIABLE);
  const manifest = json === undefined ? undefined : attempt(() => JSON.parse(json) as RunManifest | null);
  return manifest?.fingerprints ? manifest : undefined;
}

export function splitProcess(variables: Source): ProcessSources {
  const manifest = manifestIn(variables);
  if (!manifest) return { process: variables, inherited: undefined };
  const { environment, isIsolated, folder, fingerprints, stored, inactive = [], masked = [], defaults = [] } = manifest;

  // A variable that the caller had set stays the process's own, even where run has decrypted it or filled its blank.
  function get(name: string): RawValue | undefined {
    const raw = variables.get(name);
    if (raw?.kind !== 'text') return raw;
    const marked = { ...raw, isMasked: masked.includes(name), isDefault: defaults.includes(name) };
    const isInherited = fingerprints[name] === fingerprint(raw.text);
    return isInherited ? { ...marked, kind: 'inherited', isStored: stored.includes(name) } : marked;
  }

  const all = { ...variables, get };
  return {
    process: without(all, ({ kind }) => kind === 'inherited'),
    inherited: {
      ...without(all, ({ kind }) => kind !== 'inherited'),
      kind: 'inherited',
      isFor: (name) => fold(name) === fold(environment),
      isIsolated,
      isSettled: !!manifest.isSettled,
      folder,
      hasAskedStores: get('OBJENV_STORES')?.kind === 'inherited',
      unaskedNames: inactive,
    },
  };
}

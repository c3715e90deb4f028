import { fold } from '../../base/names';
import { isObject, isString } from '../../base/objects';
import { VERSION, versionError } from '../../base/platform/version';
import { usageError } from '../../base/thrown';
import { without, type RawValue, type Source } from '../source';
import { splitExports } from './exports';
import { fingerprint, MANIFEST_VARIABLE, readRecord } from './records';

/** What `objenv run` has set. */
export interface RunManifest {
  readonly version: string;
  /** The environment that the values were found for. */
  readonly environment: string;
  readonly isIsolated: boolean;
  /** `-e` or the `name` option has named that environment explicitly. */
  readonly isExplicit: boolean;
  /** The folder of that environment's .env files. */
  readonly folder?: string | undefined;
  /** A fingerprint of each value, which tells it from one that the program has set in its place. */
  readonly fingerprints: Readonly<Record<string, number>>;
  /** The names whose values a store gave. */
  readonly stored: readonly string[];
  /** The names that were not looked up, since their groups were inactive. */
  readonly inactive: readonly string[];
  /** The names whose values came from a place that holds secrets, and stay masked. */
  readonly masked: readonly string[];
  /** The names whose values are defaults. */
  readonly defaults: readonly string[];
}

/** The values that `objenv run` has set in this process. They are final. */
export interface InheritedSource extends Source {
  /** Whether the values were found for this environment. */
  isFor(environment: string): boolean;
  readonly isIsolated: boolean;
  /** `-e` or the `name` option has named their environment. */
  readonly isExplicit: boolean;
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
  /** What this package has written to `process.env` in a parent process or thread. */
  readonly exported: Source | undefined;
}

function isManifest(record: Record<string, unknown>): record is Record<string, unknown> & RunManifest {
  const { environment, folder = '', fingerprints, stored, inactive, masked, defaults } = record;
  const hasLists = [stored, inactive, masked, defaults].every((list) => Array.isArray(list));
  return isString(environment) && isString(folder) && isObject(fingerprints) && hasLists;
}

function manifestIn(variables: Source): RunManifest | undefined {
  const record = readRecord(variables, MANIFEST_VARIABLE);
  if (!isObject(record) || !record.fingerprints) return undefined;
  if (isString(record.environment) && record.version !== VERSION) throw versionError(record.version);
  if (isManifest(record)) return record;
  throw usageError(
    `${MANIFEST_VARIABLE} in ${variables.origin} is malformed. Only "objenv run" should set it, so unset it and start again.`,
  );
}

export function splitProcess(variables: Source): ProcessSources {
  const manifest = manifestIn(variables);
  if (!manifest) return { ...splitExports(variables), inherited: undefined };
  const { environment, isIsolated, isExplicit, folder, fingerprints, inactive } = manifest;
  const [stored, masked, defaults] = [new Set(manifest.stored), new Set(manifest.masked), new Set(manifest.defaults)];

  // A variable that the caller had set stays the process's own, even where run has decrypted it or filled its blank.
  function get(name: string): RawValue | undefined {
    const raw = variables.get(name);
    if (raw?.kind !== 'text') return raw;
    const marked = { ...raw, isMasked: masked.has(name), isDefault: defaults.has(name) };
    const isInherited = fingerprints[name] === fingerprint(raw.text);
    return isInherited ? { ...marked, kind: 'inherited', isStored: stored.has(name) } : marked;
  }

  const all = { ...variables, get };
  return {
    ...splitExports(without(all, ({ kind }) => kind === 'inherited')),
    inherited: {
      ...without(all, ({ kind }) => kind !== 'inherited'),
      kind: 'inherited',
      isFor: (name) => fold(name) === fold(environment),
      isIsolated,
      isExplicit,
      folder,
      hasAskedStores: get('OBJENV_STORES')?.kind === 'inherited',
      unaskedNames: inactive,
    },
  };
}

import { usageError } from '../../../core/base/thrown';
import type { Source } from '../../../core/sources/source';

/** A variable that a deployment sets, to a value that cannot be seen from here. */
export interface Unknown {
  readonly reason: string;
  /** What it points at. It is compared between revisions, and never printed. */
  readonly reference?: unknown;
}

/** An object whose keys are not in the input, so it may give any name with its prefix. */
export interface OpenObject {
  readonly prefix: string;
  readonly object: string;
  /** The names that are set after it, and so beat it. */
  readonly outranked: Set<string>;
}

/** Values that the deployment will have, but that the input does not show. */
export interface Unseen {
  readonly names: Map<string, Unknown>;
  readonly prefixes: OpenObject[];
}

/** What one file or command gives a deployment. */
export interface Layer {
  readonly source: Source;
  readonly unseen?: Unseen;
  /** The names that it takes away from the layers below. */
  readonly unset?: readonly string[];
  /** For a list in a YAML file, its path. */
  readonly listPath?: string;
  /** The names that the platform sets by itself, or that it puts into another value or a command line. */
  readonly platformNames?: readonly string[];
}

export function nothingUnseen(): Unseen {
  return { names: new Map(), prefixes: [] };
}

/** The object that may yet give a name another value than the input shows. */
export function openObjectFor(name: string, { prefixes }: Unseen): string | undefined {
  return prefixes.find(({ prefix, outranked }) => name.startsWith(prefix) && !outranked.has(name))?.object;
}

const ENCRYPTED = /^ENC\[AES256_GCM,/;
/** Bank-Vaults, vals and Argo CD's Vault plugin put a secret in place of these. */
const REPLACED_ON_THE_WAY = /^(?:>>)?vault:[^#\s]+#\S+$|\$\{vault:[^#\s]+#|^ref\+\w+:\/\/|<path:[^#>\s]+#[^>]+>/;

/** What a text stands for, if it is a secret that a tool decrypts or fetches before the app starts. */
export function secretReference(text: string): Unknown | undefined {
  // SOPS gives every value new ciphertext when a key changes.
  if (ENCRYPTED.test(text)) return { reason: 'SOPS has encrypted it' };
  return REPLACED_ON_THE_WAY.test(text) ? { reason: 'it refers to a secret', reference: text } : undefined;
}

export interface ContainerChoice {
  readonly wanted: string | undefined;
  /** What messages call the place where it is named. */
  readonly option: string;
}

/** One of a Compose file's services, or of a task's containers. */
export function chooseName(names: readonly string[], noun: string, { wanted, option }: ContainerChoice): string {
  if (wanted === undefined ? names.length === 1 : names.includes(wanted)) return wanted ?? names[0]!;
  const problem = wanted === undefined ? `There are several ${noun}s` : `There is no ${noun} ${wanted}`;
  throw usageError(`${problem}. Pass ${option} with one of these: ${names.join(', ')}.`);
}

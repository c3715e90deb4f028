import type { Node } from '@babel/types';
import type { Entry, Link, SchemaFile } from './schema-file';

/** The code of one declaration, and of those that replace it in some environments. */
export interface Variants {
  readonly base: string;
  /** Wherever NODE_ENV is set, and is not `production`. */
  readonly development?: string | undefined;
  readonly test?: string | undefined;
}

export interface Field {
  readonly entry: Entry;
  /** Ways to declare it, from the plainest to the most general. None if there is no translation. */
  readonly candidates: readonly Variants[];
  /** Code that has the library validate this field alone in an object named `$env`, and throws if it refuses. */
  readonly original: string;
}

/** What a call says of the variables that it validates. */
export interface Validation {
  /** What stands for process.env. Missing if the library takes it by itself. */
  readonly input: Node | undefined;
  readonly fields: readonly Field[];
  /** Each completes "It was left, because …". */
  readonly doubts: readonly string[];
  /** Where the call returns its errors: the property of the result that has the values. */
  readonly resultKey?: string | undefined;
  /** Names that it does not declare are in its output too. */
  readonly passesOthers?: boolean;
  /** It deletes blank variables from process.env. */
  readonly deletesBlanks?: boolean;
  /** More properties of its output, given the code that reads NODE_ENV. */
  readonly extras?: (nodeEnv: string) => Readonly<Record<string, string>>;
  /** Gives the code of a plain object the type that the output had. */
  readonly typed?: (object: string) => string;
}

export interface Library {
  readonly name: string;
  readonly packages: RegExp;
  /** `links` are the calls of one chain, which starts in one of the packages. Nothing unless it validates. */
  read(links: readonly Link[], file: SchemaFile): Validation | undefined;
}

/** The ways to use a Standard Schema as it is. Most schemas take a blank for a value, and the bare form does not. */
export function asItIs(code: string): Variants[] {
  const forms = [code, `v.schema(${code}).allowEmpty()`, `v.schema(${code}, { whenUnset: true }).allowEmpty()`];
  return forms.map((base) => ({ base }));
}

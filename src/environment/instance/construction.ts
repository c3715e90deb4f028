import { shared } from '../../platform/shared-state';
import type { HeldValue } from '../../secrets/secrecy';
import type { Evaluation } from '../../variables/evaluate';
import type { Vars } from '../../variables/vars';
import type { Choice } from '../choosing/choose';
import type { Context } from '../choosing/context';
import type { Surroundings } from '../choosing/find-sources';
import type { EnvironmentClass } from '../classes/registry';

export interface Loaded {
  readonly surroundings: Surroundings;
  readonly evaluation: Evaluation;
  readonly vars: Vars;
}

/** What an instance is made from, and the variables that it has now. */
export interface Construction extends Loaded {
  readonly Class: EnvironmentClass;
  readonly key: string;
  readonly context: Context | undefined;
  /** What a reload needs. An instance that was made with `new` has none. */
  readonly origin?: { readonly choice: Choice; readonly exports: boolean };
  /** The variables as the sources gave them, once a test has put others over them. */
  readonly loaded?: Loaded;
  readonly overlay?: ((loaded: Loaded) => Loaded) | undefined;
  /** The values that reloads have replaced, which stay secret. */
  readonly retired?: readonly HeldValue[];
}

/** By instance. Every copy of the package sees the same. */
export const constructions = (shared.constructions ??= new WeakMap()) as WeakMap<object, Construction>;

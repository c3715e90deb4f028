import type { Evaluation } from '../../variables/evaluate';
import type { Surroundings } from '../choosing/find-sources';

/** The statics with which a class opts in to refusals. */
export type Rule = 'strict' | 'isolated';

/** What doubts are looked for in. */
export interface Scene {
  readonly surroundings: Surroundings;
  readonly evaluation: Evaluation;
}

/** Its message never quotes a value. */
export interface Finding {
  readonly code: string;
  readonly message: string;
}

/** A doubt that start-up has found. */
export interface Warning extends Finding {
  /** The variable to change. */
  readonly variable: string;
  /** Set if this class refuses it. */
  readonly refusedBy?: Rule | undefined;
}

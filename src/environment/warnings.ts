import type { Evaluation } from '../variables/evaluate';

/** Something that lets the app start but is probably not meant. Its message never quotes a value. */
export interface Warning {
  readonly code: string;
  readonly message: string;
}

/** What start-up warns of, and so `objenv check` too. */
export function startUpWarnings({ outcomes }: Evaluation): Warning[] {
  return outcomes
    .filter(({ spec, state }) => spec.deprecation !== undefined && state === 'set')
    .map(({ name, spec }) => ({ code: 'deprecated', message: `${name} is deprecated. ${spec.deprecation}`.trim() }));
}

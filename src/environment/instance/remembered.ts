import { platform } from '../../platform';
import { shared } from '../../platform/shared-state';
import type { Evaluation, Outcome } from '../../variables/evaluate';
import { keepValues, type KeptValues } from './kept-values';

const MAX_RECENT = 8;

/** What `redactSecrets` masks beside the bound instance's values. */
interface Remembered {
  /** Sorting out their values can wait until somebody asks, or until there are too many. */
  readonly recent: Evaluation[];
  readonly kept: KeptValues;
}

/** Nothing until some variables have been read. */
export function rememberedValues(): KeptValues | undefined {
  const all = shared.remembered as Remembered | undefined;
  while (all?.recent.length) keepValues(all.kept, all.recent.shift()!);
  return all?.kept;
}

/** A text that only the `source` option has, such as a test's or a tenant's, is not this process's. */
function isOwn({ reading }: Outcome): boolean {
  const definition = reading?.definition;
  return definition?.kind === 'text' ? platform.variables()?.[definition.name] === definition.text : !!definition;
}

/** `isAllOwn` is false for an instance that has a `source` option and is not bound. */
export function remember(evaluation: Evaluation, isAllOwn: boolean): void {
  const { recent } = (shared.remembered ??= { recent: [], kept: { byName: new Map(), version: 0 } }) as Remembered;
  recent.push(isAllOwn ? evaluation : { ...evaluation, outcomes: evaluation.outcomes.filter(isOwn) });
  if (recent.length > MAX_RECENT) rememberedValues();
}

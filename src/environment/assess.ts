import { disk } from '../platform';
import { inPrecedence, type Source } from '../sources/source';
import { evaluate, type Evaluation, type UnreadFile } from '../variables/evaluate';
import type { Choice } from './choosing/choose';
import { unreadFiles } from './choosing/unread-files';
import { doubtsAtStartUp } from './doubts/list';
import { refuseDoubts } from './doubts/refuse';
import type { Warning } from './doubts/warning';

/** The second half of start-up: what becomes of each variable. Nothing is thrown, printed or exported yet. */
export interface Assessment {
  readonly evaluation: Evaluation;
  readonly warnings: readonly Warning[];
}

/** `answers` are what the stores have said. */
export function assess(
  { contract, surroundings }: Pick<Choice, 'contract' | 'surroundings'>,
  answers: readonly Source[] = [],
  files = disk,
): Assessment {
  const sources = answers.length ? inPrecedence([...surroundings.sources, ...answers]) : surroundings.sources;
  let unread: UnreadFile[] | undefined;
  const evaluation: Evaluation = {
    ...evaluate(contract, sources, files),
    unreadFiles: surroundings.search && (() => (unread ??= unreadFiles(surroundings))),
  };
  const warnings = doubtsAtStartUp({ surroundings, evaluation });
  return warnings.some(({ refusedBy }) => refusedBy) ? refuseDoubts(evaluation, warnings) : { evaluation, warnings };
}

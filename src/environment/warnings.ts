import { fold } from '../names/fold';
import { isHidden } from '../secrets/secrecy';
import { explainDoubt } from '../sources/dotenv/doubts';
import { placeOf } from '../sources/source';
import type { Evaluation } from '../variables/evaluate';
import { copiedValues } from './copied-values';
import { readFact } from './fact';
import type { Surroundings } from './find-sources';
import { placeholderWarning } from './placeholders';
import type { Warning } from './warning';

/** Spares nearly every value the search for a placeholder. */
function mayBePlaceholder(text: string): boolean {
  const start = text.trimStart();
  return ['@', '$', '{{', 'op://'].some((opening) => start.startsWith(opening));
}

function deprecations({ outcomes }: Evaluation): Warning[] {
  return outcomes
    .filter(({ spec, state }) => spec.deprecation !== undefined && state === 'set')
    .map(({ name, spec }) => ({ code: 'deprecated', message: `${name} is deprecated. ${spec.deprecation}`.trim() }));
}

/** Lines that were read, and that another tool would read differently. */
function doubts({ outcomes, lookup }: Evaluation): Warning[] {
  const readings = [...outcomes.map(({ reading }) => reading), ...lookup.referenced.values()];
  return [...new Set(readings.map((reading) => reading?.definition))].flatMap((line) =>
    line?.kind === 'assignment' && line.doubt
      ? [{ code: line.doubt, message: `${placeOf(line)}: ${line.name} ${explainDoubt(line.doubt)}` }]
      : [],
  );
}

/** Only for secrets, since a program may resolve such references itself. `objenv check` names the others. */
function unresolvedSecrets({ outcomes }: Evaluation): Warning[] {
  return outcomes
    .filter(({ reading }) => reading && mayBePlaceholder(reading.text))
    .filter((outcome) => isHidden(outcome))
    .flatMap(placeholderWarning);
}

/** A stray file would otherwise take a server out of production without a word. */
function overruledProcess({ name, sources }: Surroundings): Warning[] {
  if (name.definition?.kind !== 'assignment' || name.definition.name !== 'APP_ENV') return [];
  const nodeEnv = readFact(sources.slice(0, 1), 'NODE_ENV')?.value;
  if (!nodeEnv || [fold(name.value), 'DEVELOPMENT'].includes(fold(nodeEnv))) return [];
  const message = `${name.from} chooses ${name.value}, though the process has NODE_ENV=${nodeEnv}. Remove that line, or set APP_ENV in the process.`;
  return [{ code: 'name-from-file', message }];
}

/** What start-up warns of, and so `objenv check` too. */
export function startUpWarnings(surroundings: Surroundings, evaluation: Evaluation): Warning[] {
  return [
    ...overruledProcess(surroundings),
    ...(surroundings.envFiles?.folder ? copiedValues(surroundings, evaluation) : []),
    ...doubts(evaluation),
    ...unresolvedSecrets(evaluation),
    ...deprecations(evaluation),
  ];
}

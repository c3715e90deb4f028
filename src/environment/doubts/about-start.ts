import { fold } from '../../names/fold';
import { handoverOf } from '../../sources/source';
import { readFact } from '../choosing/fact';
import { USE_APP_FILES, wouldRead } from '../choosing/unread-files';
import type { Scene } from './warning';

/** A stray file would otherwise take a server out of production without a word. */
export function nameFromFile({ surroundings: { name, sources } }: Scene): string | undefined {
  if (name.definition?.name !== 'APP_ENV' || name.definition.kind !== 'assignment') return undefined;
  const nodeEnv = readFact(sources.slice(0, 1), 'NODE_ENV')?.value;
  if (!nodeEnv || [fold(name.value), 'DEVELOPMENT'].includes(fold(nodeEnv))) return undefined;
  return `${name.from} chooses ${name.value}, though the process has NODE_ENV=${nodeEnv}. Remove that line, or set APP_ENV in the process.`;
}

export function testRunElsewhere({ surroundings: { name, testSign }, evaluation }: Scene): string | undefined {
  if (!testSign) return undefined;
  const start = `${testSign} shows a test run, but it runs as ${name.value}, with that environment's values.`;
  if (evaluation.contract.otherSpecs) return `${start} Add "static isolated = true" to Test, or set APP_ENV=test.`;
  // Without classes, the name decides nothing but the files.
  const usesFiles = evaluation.outcomes.some(
    ({ reading }) => reading?.definition.kind === 'assignment' || handoverOf(reading?.definition),
  );
  return usesFiles ? `${start} Set APP_ENV=test, and put the tests' values in .env.test.` : undefined;
}

export function missedFiles({ surroundings }: Scene): string | undefined {
  const files = surroundings.missed ? wouldRead(surroundings.missed, surroundings) : [];
  if (!files.length) return undefined;
  return `No .env file was found from the working directory, but the app has ${files.map(({ origin }) => origin).join(' and ')}. ${USE_APP_FILES}`;
}

import { fold } from '../../names/fold';
import { handoverOf } from '../../sources/source';
import { isLocalName } from '../choosing/detect-name';
import { readFact } from '../choosing/fact';
import { isSecondHand } from '../choosing/test-run';
import { USE_APP_FILES, wouldRead } from '../choosing/unread-files';
import type { Scene } from './warning';

/** A stray file would otherwise take a server out of production without a word. */
export function nameFromFile({ surroundings: { name, sources } }: Scene): string | undefined {
  if (name.definition?.name !== 'APP_ENV' || name.definition.kind !== 'assignment') return undefined;
  const nodeEnv = readFact(sources.slice(0, 1), 'NODE_ENV')?.value;
  if (!nodeEnv || [fold(name.value), 'DEVELOPMENT'].includes(fold(nodeEnv))) return undefined;
  return `${name.from} chooses ${name.value}, though the process has NODE_ENV=${nodeEnv}. Remove that line, or set APP_ENV in the process.`;
}

/** The same, where the name has reached the process by way of a loader or `objenv run`. */
export function secondHandName({ surroundings: { name, sources, envFiles } }: Scene): string | undefined {
  const [appEnv, nodeEnv] = [name.definition, readFact(sources.slice(0, 1), 'NODE_ENV')];
  if (appEnv?.kind !== 'text' || nodeEnv?.definition?.kind !== 'text' || isLocalName(nodeEnv.value)) return undefined;
  const files = envFiles?.common(name.value) ?? [];
  if (!isSecondHand(appEnv, files) || isSecondHand(nodeEnv.definition, files)) return undefined;
  const start = `APP_ENV chooses ${name.value}, though the process has NODE_ENV=${nodeEnv.value}.`;
  return appEnv.handover
    ? `${start} "objenv run" set it before that was known. Pass -e to say which environment you mean.`
    : `${start} A .env file has the same line, which a loader such as dotenv may have copied. Remove that line.`;
}

export function testRunElsewhere({ surroundings: { name, testRun }, evaluation }: Scene): string | undefined {
  if (!testRun) return undefined;
  const start = `${testRun.sign} shows a test run, but it runs as ${name.value}, with that environment's values.`;
  if (testRun.isNamed) return `${start} The process has NODE_ENV=development. Unset that, or set APP_ENV=test.`;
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

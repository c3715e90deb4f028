import { fold } from '../../names/fold';
import { handoverOf, type Literal, type Source } from '../../sources/source';

/** Jest and Vitest set NODE_ENV=test only where it is unset, so these show them where it is not. */
const RUNNER_SIGNS = ['JEST_WORKER_ID', 'VITEST'];

/** `objenv run` set it by itself, or a loader such as dotenv copied it from a file. Nobody has chosen it for this run. */
function isSecondHand(definition: Literal, files: readonly Source[]): boolean {
  const { name, text } = definition;
  return !!handoverOf(definition) || files.some((file) => (file.get(name) as Literal | undefined)?.text === text);
}

/** The variable that shows a test runner, unless somebody has named an environment in the process. */
export function unnamedTestRun(process: Source, files: readonly Source[]): string | undefined {
  const given = (name: string): Literal | undefined => {
    const definition = process.get(name) as Literal | undefined;
    return definition?.text.trim() ? definition : undefined;
  };
  const [appEnv, nodeEnv] = [given('APP_ENV'), given('NODE_ENV')];
  if (appEnv && !isSecondHand(appEnv, files)) return undefined;
  if (nodeEnv && fold(nodeEnv.text) === 'TEST') return 'NODE_ENV';
  if (nodeEnv && !isSecondHand(nodeEnv, files)) return undefined;
  return ['NODE_TEST_CONTEXT', ...(nodeEnv ? RUNNER_SIGNS : [])].find(given);
}

import { fold } from '../../names/fold';
import { handoverOf, type Literal, type Source } from '../../sources/source';

/** Jest and Vitest set NODE_ENV=test only where it is unset, so these show them where it is not. */
const RUNNER_SIGNS = ['JEST_WORKER_ID', 'VITEST'];

/** `objenv run` set it by itself, or a loader such as dotenv copied it from a file. Nobody has chosen it for this run. */
export function isSecondHand(definition: Literal, files: readonly Source[]): boolean {
  const { name, text } = definition;
  return !!handoverOf(definition) || files.some((file) => (file.get(name) as Literal | undefined)?.text === text);
}

export interface TestRun {
  /** The variable that shows the runner. */
  readonly sign: string;
  /** The process has NODE_ENV=development, as a shell or a development container may have for every command. */
  readonly isNamed: boolean;
}

/** Nothing if there is no test runner, or if somebody has surely chosen an environment for it. */
export function testRunIn(process: Source, files: readonly Source[]): TestRun | undefined {
  const given = (name: string): Literal | undefined => {
    const definition = process.get(name) as Literal | undefined;
    return definition?.text.trim() ? definition : undefined;
  };
  const [appEnv, nodeEnv] = [given('APP_ENV'), given('NODE_ENV')];
  if (appEnv && !isSecondHand(appEnv, files)) return undefined;
  if (nodeEnv && fold(nodeEnv.text) === 'TEST') return { sign: 'NODE_ENV', isNamed: false };
  const isNamed = !!nodeEnv && !isSecondHand(nodeEnv, files);
  if (isNamed && fold(nodeEnv.text) !== 'DEVELOPMENT') return undefined;
  const sign = ['NODE_TEST_CONTEXT', ...(nodeEnv ? RUNNER_SIGNS : [])].find(given);
  return sign ? { sign, isNamed } : undefined;
}

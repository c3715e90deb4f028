import type { Context } from '../classes/context';
import { platform } from '../platform';
import type { Platform } from '../platform/platform';
import { textIn, type RawValue, type Source } from '../sources/source';
import { detected, readSteering, type Detected } from '../sources/steering';
import { ObjenvError } from '../util/errors';
import { fold } from '../util/names';
import type { FoundSources } from './discover-sources';
import type { ResolvedOptions } from './options';
import { inPrecedence, stackSources, wholeProcess } from './source-stack';

export interface TestRun {
  /** The variable that shows the runner. */
  readonly sign: string;
  /** The process has NODE_ENV=development, as a shell or a development container may have for every command. */
  readonly isNamed: boolean;
}

/** The name, user and host that choose the class. The system is asked on first use, since most starts need neither. */
export interface Identity {
  /** The environment's name, in lower case. */
  readonly name: Detected;
  /** The name is not a local one, so the environment is held to production's standards. */
  readonly isDeployed: boolean;
  user(): Detected<string | null>;
  host(): Detected<string | null>;
  /** The name that the process alone gives. It finds the .env files, which may then give another. */
  readonly searchName: string;
  /** Set for a test run whose environment is not `test` all the same. */
  readonly testRun?: TestRun | undefined;
}

export type Machine = Pick<Platform, 'user' | 'host'>;

/** The name when nothing gives one. */
export const DEFAULT_NAME: Detected = { value: 'development', origin: 'the default' };
const UNKNOWN: Detected<null> = { value: null, origin: 'nowhere' };

/** Jest and Vitest set NODE_ENV=test only where it is unset, so these show them where it is not. */
const RUNNER_SIGNS = ['JEST_WORKER_ID', 'VITEST'];

/** Whether a name is that of an environment on a developer's machine or in CI. Any other counts as deployed. */
export function isLocalName(name: string): boolean {
  return ['DEVELOPMENT', 'TEST', 'DEV', 'TESTING', 'LOCAL', 'CI', 'E2E'].includes(fold(name));
}

/** Whether nobody has chosen a value for this start: `objenv run` has set it, or a loader has copied it from a file. */
export function isSecondHand(raw: RawValue, files: readonly Source[]): boolean {
  if (raw.kind !== 'text') return raw.kind === 'inherited';
  return files.some((file) => textIn(file, raw.name) === raw.text);
}

/** The name that variables give. `process` is the whole process, and `files` are those that may name an environment. */
export function nameFromVariables(process: readonly Source[], files: readonly Source[]): Detected {
  const isTesting = fold(readSteering(process, 'NODE_ENV')?.value ?? '') === 'TEST';
  // No file takes a process out of test, and none is needed once the process has chosen.
  const sources = isTesting || readSteering(process, 'APP_ENV') ? process : [...process, ...files];
  const name = readSteering(sources, 'APP_ENV') ?? readSteering(sources, 'NODE_ENV');
  if (!name) return DEFAULT_NAME;
  if (isTesting && fold(name.value) === 'PRODUCTION') {
    throw new ObjenvError(
      'OBJENV_TEST_IN_PRODUCTION',
      'NODE_ENV=test with APP_ENV=production would run tests against production. Unset APP_ENV, or pass the name option.',
    );
  }
  return { ...name, value: name.value.toLowerCase() };
}

/** The test run of this process, or `undefined` if there is none or if somebody has surely chosen an environment for it. */
function testRunIn(process: readonly Source[], files: readonly Source[]): TestRun | undefined {
  const given = (name: string): Detected | undefined => readSteering(process, name);
  const isChosen = (variable: Detected | undefined): boolean => !!variable?.raw && !isSecondHand(variable.raw, files);
  if (isChosen(given('APP_ENV'))) return undefined;
  const nodeEnv = given('NODE_ENV');
  if (nodeEnv && fold(nodeEnv.value) === 'TEST') return { sign: 'NODE_ENV', isNamed: false };
  const isNamed = isChosen(nodeEnv);
  if (isNamed && fold(nodeEnv?.value ?? '') !== 'DEVELOPMENT') return undefined;
  const sign = ['NODE_TEST_CONTEXT', ...(nodeEnv ? RUNNER_SIGNS : [])].find(given);
  return sign ? { sign, isNamed } : undefined;
}

/** With `hasIsolatedTest`, a test run that names no environment gets `test`. */
export function detectName(
  option: string | undefined,
  found: FoundSources,
  hasIsolatedTest: boolean,
): Pick<Identity, 'name' | 'searchName' | 'testRun'> {
  const named = detected(option?.toLowerCase(), 'the name option');
  if (named) return { name: named, searchName: named.value };

  const process = wholeProcess(found);
  const presumed = nameFromVariables(process, []);
  const searchName = presumed.value;
  const files = found.findFiles(searchName).envFiles?.common(searchName) ?? [];
  const name = files.length ? nameFromVariables(process, files) : presumed;
  const testRun = name.value === 'test' ? undefined : testRunIn(process, files);
  // Only an isolated Test has promised to keep tests from development.
  if (!hasIsolatedTest) return { name, searchName, testRun: testRun?.isNamed ? undefined : testRun };
  if (!testRun || testRun.isNamed) return { name, searchName, testRun };
  return { name: { value: 'test', origin: `${testRun.sign} in ${found.process.origin}` }, searchName: 'test' };
}

function stated(key: 'user' | 'host', option: string | null | undefined): Detected<string | null> | undefined {
  const origin = `the ${key} option`;
  return option === null ? { value: null, origin } : detected(option, origin);
}

function systemUser(machine: Machine, process: readonly Source[]): Detected | undefined {
  return (
    detected(machine.user(), 'the operating system') ??
    readSteering(process, 'USER') ??
    readSteering(process, 'LOGNAME') ??
    readSteering(process, 'USERNAME')
  );
}

export function detectIdentity(
  options: ResolvedOptions,
  found: FoundSources,
  hasIsolatedTest: boolean,
  machine: Machine = platform,
): Identity {
  const { name, searchName, testRun } = detectName(options.name, found, hasIsolatedTest);
  // A shared file may give the user or host even of an isolated class.
  const sources = inPrecedence(stackSources(found, name.value, searchName), name.value);
  let user = stated('user', options.user) ?? readSteering(sources, 'OBJENV_USER');
  let host = stated('host', options.host) ?? readSteering(sources, 'OBJENV_HOST');
  return {
    name,
    isDeployed: !isLocalName(name.value),
    searchName,
    testRun,
    user: () => (user ??= systemUser(machine, wholeProcess(found)) ?? UNKNOWN),
    // Never HOSTNAME, which images set to a bind address.
    host: () => (host ??= detected(machine.host(), 'the operating system') ?? UNKNOWN),
  };
}

export function createContext(identity: Identity): Context {
  const folded = fold(identity.name.value);
  return Object.freeze({
    name: identity.name.value,
    get user() {
      return identity.user().value;
    },
    get host() {
      return identity.host().value;
    },
    isLocal: folded === 'DEVELOPMENT' || folded === 'TEST',
    is: (...names: string[]) => names.some((name) => fold(name) === folded),
  });
}

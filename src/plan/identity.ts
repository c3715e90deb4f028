import type { Context } from '../classes/context';
import { platform } from '../platform';
import type { Platform } from '../platform/platform';
import { textIn, type RawValue, type Source } from '../sources/source';
import { detected, readSteering, type Detected } from '../sources/steering';
import { ObjenvError } from '../util/errors';
import { fold } from '../util/names';
import type { FoundSources } from './discover-sources';
import type { ResolvedOptions } from './options';
import { testRunnerIn } from './platforms';
import { inPrecedence, stackSources, wholeProcess } from './source-stack';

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
  /** The `name` option or `-e` has given the name, so nothing may question it. */
  readonly isSettled: boolean;
}

export type Machine = Pick<Platform, 'user' | 'host'>;

/** The name when nothing gives one. */
export const DEFAULT_NAME: Detected = { value: 'development', origin: 'the default' };
const UNKNOWN: Detected<null> = { value: null, origin: 'nowhere' };

/** Whether a name is that of an environment on a developer's machine or in CI. Any other counts as deployed. */
export function isLocalName(name: string): boolean {
  return ['DEVELOPMENT', 'DEV', 'LOCAL'].includes(fold(name)) || isTestName(name);
}

/** Whether a name is that of an environment for tests. */
export function isTestName(name: string): boolean {
  return ['TEST', 'TESTING', 'CI', 'E2E'].includes(fold(name));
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

/** The variable that shows a test run, unless somebody has surely chosen an environment for it. */
function unnamedTestRun(found: FoundSources, files: readonly Source[]): string | undefined {
  const [appEnv, nodeEnv] = ['APP_ENV', 'NODE_ENV'].map((name) => readSteering(wholeProcess(found), name));
  const isChosen = (variable: Detected | undefined): boolean => !!variable?.raw && !isSecondHand(variable.raw, files);
  if (isChosen(appEnv)) return undefined;
  if (nodeEnv && fold(nodeEnv.value) === 'TEST') return 'NODE_ENV';
  const runner = isChosen(nodeEnv) ? undefined : testRunnerIn(found.process);
  // Jest and Vitest would have set NODE_ENV. Without it, their variable is a build tool's or was left by a parent.
  return nodeEnv || runner === 'NODE_TEST_CONTEXT' ? runner : undefined;
}

/** With `hasIsolatedTest`, a test run that names no environment gets `test`. */
export function detectName(
  option: string | undefined,
  found: FoundSources,
  hasIsolatedTest: boolean,
): Pick<Identity, 'name' | 'searchName'> {
  const named = detected(option?.toLowerCase(), 'the name option');
  if (named) return { name: named, searchName: named.value };

  const process = wholeProcess(found);
  const presumed = nameFromVariables(process, []);
  const searchName = presumed.value;
  const files = found.findFiles(searchName).envFiles?.common(searchName) ?? [];
  const name = files.length ? nameFromVariables(process, files) : presumed;
  const runner = hasIsolatedTest && name.value !== 'test' && unnamedTestRun(found, files);
  if (!runner) return { name, searchName };
  return { name: { value: 'test', origin: `${runner} in ${found.process.origin}` }, searchName: 'test' };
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
  const { name, searchName } = detectName(options.name, found, hasIsolatedTest);
  // A shared file may give the user or host even of an isolated class.
  const sources = inPrecedence(stackSources(found, name.value, searchName), name.value);
  let user = stated('user', options.user) ?? readSteering(sources, 'OBJENV_USER');
  let host = stated('host', options.host) ?? readSteering(sources, 'OBJENV_HOST');
  return {
    name,
    isDeployed: !isLocalName(name.value),
    searchName,
    isSettled: !!options.name || !!(found.inherited?.isSettled && found.inherited.isFor(name.value)),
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

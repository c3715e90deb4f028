import { ObjenvError } from '../base/errors';
import { fold } from '../base/names';
import { platform } from '../base/platform';
import type { Platform } from '../base/platform/interfaces';
import type { Context } from '../classes/context';
import { detected, readControlVariable, type Detected } from '../sources/control-variables';
import { textIn, type RawValue, type Source } from '../sources/source';
import type { FoundSources } from './discover-sources';
import type { ResolvedOptions } from './options';
import { setsNodeEnv, testRunnerIn } from './platforms';
import { answersTo, isProduction, profileOf, type Environments, type Profile } from './profile';
import { inPrecedence, stackSources, wholeProcess } from './source-stack';

/** The name, user and host that choose the class. The system is asked on first use, since most starts need neither. */
export interface Identity {
  /** The environment's name, in lower case. */
  readonly name: Detected;
  /** The profile of the name alone. The chosen class may change it, so later steps use the plan's profile. */
  readonly named: Profile;
  user(): Detected<string | null>;
  host(): Detected<string | null>;
  /** The environment that the process alone gives. It finds the .env files, which may then name another. */
  readonly presumed: Profile;
  /** The `name` option or `-e` has given the name, so the checks for a wrongly chosen environment are skipped. */
  readonly isExplicit: boolean;
  /** `-e` has given the name, to the command or to the `objenv run` above this process. That is usual on a laptop. */
  readonly isFlagged: boolean;
}

export type Machine = Pick<Platform, 'user' | 'host'>;

/** The name when nothing gives one. */
export const DEFAULT_NAME: Detected = { value: 'development', origin: 'the default' };
const UNKNOWN: Detected<null> = { value: null, origin: 'nowhere' };

/**
 * Whether a value was inherited from `objenv run` or copied from a .env file by a loader, and so was not set by the
 * user for this start.
 */
export function isInheritedOrCopied(raw: RawValue, files: readonly Source[]): boolean {
  if (raw.kind !== 'text') return raw.kind === 'inherited';
  return files.some((file) => textIn(file, raw.name) === raw.text);
}

/** The profile of the process's NODE_ENV, which tools set by its name alone. */
export function modeOf(nodeEnv: Detected | undefined): Profile {
  return profileOf(nodeEnv?.value ?? '');
}

export function isTestMode(nodeEnv: Detected | undefined): boolean {
  return !!nodeEnv && answersTo(modeOf(nodeEnv), 'test');
}

/** The name that variables give. `process` is the whole process, and `files` are those that may name an environment. */
function nameFromVariables(
  process: readonly Source[],
  files: readonly Source[],
  environments?: Environments,
): Detected {
  const isTest = isTestMode(readControlVariable(process, 'NODE_ENV'));
  // No file takes a process out of test, and none is needed once the process has chosen.
  const sources = isTest || readControlVariable(process, 'APP_ENV') ? process : [...process, ...files];
  for (const { failure } of sources) if (failure) throw failure.error;
  const name = readControlVariable(sources, 'APP_ENV') ?? readControlVariable(sources, 'NODE_ENV');
  if (!name) return DEFAULT_NAME;
  const profile = profileOf(name.value, environments);
  if (isTest && isProduction(profile)) {
    throw new ObjenvError(
      'OBJENV_TEST_IN_PRODUCTION',
      `NODE_ENV=test with APP_ENV=${profile.name} would run tests against production. Unset APP_ENV. If that is meant, use "objenv run -e ${profile.name}" or the name option.`,
    );
  }
  return { ...name, value: profile.name };
}

/** Returns the variable that shows a test run, unless the user has set the environment's name explicitly. */
function unnamedTestRun(found: FoundSources, files: readonly Source[]): string | undefined {
  const [appEnv, nodeEnv] = ['APP_ENV', 'NODE_ENV'].map((name) => readControlVariable(wholeProcess(found), name));
  const isChosen = (variable: Detected | undefined): boolean =>
    !!variable?.raw && !isInheritedOrCopied(variable.raw, files);
  if (isChosen(appEnv)) return undefined;
  if (isTestMode(nodeEnv)) return 'NODE_ENV';
  const runner = isChosen(nodeEnv) ? undefined : testRunnerIn(found.process);
  // Jest and Vitest would have set NODE_ENV. Without it, their variable is a build tool's or was left by a parent.
  return nodeEnv || (runner && !setsNodeEnv(runner)) ? runner : undefined;
}

/** `environments` are the classes that a start chooses from. `readVariables` has none. */
export function detectName(
  option: string | undefined,
  found: FoundSources,
  environments?: Environments,
): Pick<Identity, 'name' | 'named' | 'presumed'> {
  if (option) {
    const named = profileOf(option.trim(), environments);
    return { name: { value: named.name, origin: 'the name option' }, named, presumed: named };
  }

  const process = wholeProcess(found);
  const fromProcess = nameFromVariables(process, [], environments);
  const presumed = profileOf(fromProcess.value, environments);
  const files = found.findFiles(presumed).envFiles?.common(presumed) ?? [];
  const name = files.length ? nameFromVariables(process, files, environments) : fromProcess;
  const named = files.length ? profileOf(name.value, environments) : presumed;
  const hasTests = !environments || environments.has(fold('test'));
  const runner = hasTests && !answersTo(named, 'test') && unnamedTestRun(found, files);
  if (!runner) return { name, named, presumed };
  const test = profileOf('test', environments);
  return { name: { value: test.name, origin: `${runner} in ${found.process.origin}` }, named: test, presumed: test };
}

function stated(key: 'user' | 'host', option: string | null | undefined): Detected<string | null> | undefined {
  const origin = `the ${key} option`;
  return option === null ? { value: null, origin } : detected(option, origin);
}

function systemUser(machine: Machine, process: readonly Source[]): Detected | undefined {
  return (
    detected(machine.user(), 'the operating system') ??
    readControlVariable(process, 'USER') ??
    readControlVariable(process, 'LOGNAME') ??
    readControlVariable(process, 'USERNAME')
  );
}

export function detectIdentity(
  options: ResolvedOptions,
  found: FoundSources,
  environments: Environments | undefined,
  machine: Machine = platform,
): Identity {
  const { name, named, presumed } = detectName(options.name, found, environments);
  // A shared file may give the user or host even of an isolated class.
  const sources = inPrecedence(stackSources(found, named, presumed), name.value);
  let user = stated('user', options.user) ?? readControlVariable(sources, 'OBJENV_USER');
  let host = stated('host', options.host) ?? readControlVariable(sources, 'OBJENV_HOST');
  const isFlagged = !!found.inherited?.isExplicit && found.inherited.isFor(name.value);
  return {
    name,
    named,
    presumed,
    isExplicit: !!options.name || isFlagged,
    isFlagged,
    user: () => (user ??= systemUser(machine, wholeProcess(found)) ?? UNKNOWN),
    // Do not read HOSTNAME, because container images set it to a bind address.
    host: () => (host ??= detected(machine.host(), 'the operating system') ?? UNKNOWN),
  };
}

export function createContext({ identity, profile }: { identity: Identity; profile: Profile }): Context {
  return Object.freeze({
    name: profile.name,
    get user() {
      return identity.user().value;
    },
    get host() {
      return identity.host().value;
    },
    isLocal: profile.isLocal,
    is: (...names: string[]) => names.some((name) => answersTo(profile, name)),
  });
}

import { posix } from 'node:path';
import { detectName } from '../../environment/choosing/detect-name';
import { readFact, type Fact } from '../../environment/choosing/fact';
import { chooseEntry } from '../../environment/choosing/resolve';
import { usesStores } from '../../environment/choosing/uses-stores';
import { ObjenvError } from '../../errors/objenv-error';
import { usageError } from '../../errors/thrown';
import { fold } from '../../names/fold';
import { REMOTE_DISK, type Disk } from '../../platform/platform';
import { isHidden } from '../../secrets/secrecy';
import { processSource } from '../../sources/process';
import type { Source } from '../../sources/source';
import { namesForStores } from '../../stores/ask-stores';
import { defaultText } from '../../variables/convert';
import { isProblem, type Outcome } from '../../variables/evaluate';
import type { Spec } from '../../variables/spec';
import type { App } from '../project/load-app';
import { choiceFor, factsFor, NO_MACHINE, targetOf, type StoreFlags, type Target } from '../project/target';
import { withSample } from './sample-file';
import type { DeploymentValues } from './deployment-values';
import { openObjectFor, type Unseen } from './kubernetes/container-env';

export interface Deployment {
  readonly target: Target;
  /** The variables that cannot be judged from here, and why. */
  readonly skipped: ReadonlyMap<string, string>;
  /** A warning, if the values name another environment than -e does. */
  readonly otherEnvironment: string | undefined;
}

/** Takes every path on trust and notes it. No file can be read. */
function remoteDisk(assumedPaths: string[]): Disk {
  return {
    resolve: (...paths) => posix.resolve('/', ...paths),
    parentOf: posix.dirname,
    list: () => undefined,
    has: (path) => assumedPaths.push(path) > 0,
    read() {
      throw new ObjenvError(REMOTE_DISK, 'The file is on another machine.');
    },
  };
}

function needsDisk({ type }: Spec): boolean {
  return !!(type.needsDisk || type.parts?.some(needsDisk));
}

function skipReason(outcome: Outcome, assumedPaths: readonly string[], { options }: App): string | undefined {
  const { state, spec, reading, refusal } = outcome;
  const { secretsDirectory } = options.sourcing;
  if (refusal?.kind === 'unreadable' && refusal.code === REMOTE_DISK)
    return 'its value comes from a file on the remote disk';
  if (state === 'missing' && secretsDirectory && isHidden(outcome))
    return `it may be a file in ${secretsDirectory} on the remote disk`;
  const text = state === 'set' ? reading!.text : state === 'default' ? defaultText(spec) : undefined;
  return needsDisk(spec) && assumedPaths.some((path) => text?.includes(path))
    ? 'whether the path exists on the remote disk'
    : undefined;
}

/** A bad value counts only if nothing that the input lacks comes after it. */
function unseenReason({ name, spec, state, reading }: Outcome, unseen: Unseen): string | undefined {
  if (state === 'inactive') return undefined;
  const keys = [name, ...(spec.formerNames ?? [])].flatMap((key) => [key, `${key}_FILE`]);
  const supplied = keys.map((key) => unseen.names.get(key)).find(Boolean);
  if (supplied && !reading?.text.trim()) return supplied;
  const object = isProblem({ name, spec, state }) && state !== 'forbidden' && openObjectFor(name, unseen);
  return object ? `it may come from the ${object}, which is not in the input` : undefined;
}

/** All of the values will be in the deployment's process, whichever file they are in here. */
function asOneProcess(sources: readonly Source[]): Source {
  return {
    kind: 'process',
    origin: 'the deployment',
    names: () => sources.flatMap((source) => [...source.names()]),
    get: (name) => sources.find((source) => source.get(name))?.get(name),
  };
}

/** The name that the deployment would detect, if its values give one. Throws if the app would refuse it. */
function nameIn(sources: readonly Source[], app: App): Fact | undefined {
  if (!readFact(sources, 'APP_ENV') && !readFact(sources, 'NODE_ENV')) return undefined;
  const name = detectName(app.options.sourcing.name, asOneProcess(sources), []);
  chooseEntry(app.index, factsFor(app, {}, NO_MACHINE, { name, sources }));
  return name;
}

/** What the app would make of these values alone, on a machine that is not this one. */
export function inspectDeployment(app: App, flags: StoreFlags, { sources, unseen }: DeploymentValues): Deployment {
  const ownName = nameIn(sources, app);
  if (!ownName && !flags.environment)
    throw usageError(
      'The values set neither APP_ENV nor NODE_ENV. Say which environment they are for, as in -e production.',
    );
  const name = flags.environment ? detectName(flags.environment, processSource(), []) : ownName!;
  const assumedPaths: string[] = [];
  // A name from one of these files is not from a stray one, so its definition is left out.
  const choice = choiceFor(app, flags, NO_MACHINE, { name: { value: name.value, from: name.from }, sources });
  const target = targetOf(withSample(choice, app), [], remoteDisk(assumedPaths));

  const skipped = new Map<string, string>();
  const hasStores = flags.stores && usesStores(target);
  const fromStores = hasStores ? namesForStores(target.evaluation.contract, [asOneProcess(sources)]) : [];
  for (const outcome of target.evaluation.outcomes) {
    const storeReason = fromStores.includes(outcome.name) ? 'a secret store may supply it' : undefined;
    const reason = unseenReason(outcome, unseen) ?? storeReason ?? skipReason(outcome, assumedPaths, app);
    if (reason) skipped.set(outcome.name, reason);
  }
  for (const { object } of unseen.prefixes)
    skipped.set(object, 'it is not in the input, so its values are not checked');
  if (!ownName)
    skipped.set(
      'APP_ENV',
      `the values do not name the environment, so make sure that the deployment runs as ${name.value}`,
    );
  const isElsewhere = ownName && fold(ownName.value) !== fold(name.value);
  const message = `${ownName?.from} chooses ${JSON.stringify(ownName?.value)}, so the deployment would not run as ${name.value}. Set APP_ENV there, or change -e.`;
  return { target, skipped, otherEnvironment: isElsewhere ? message : undefined };
}

import { posix } from 'node:path';
import { judgeChoice } from '../../diagnostics/choice';
import type { FoundSources } from '../../plan/discover-sources';
import { nameFromVariables } from '../../plan/identity';
import { hasStores } from '../../plan/plan';
import type { Diagnostic, Resolution } from '../../plan/resolution';
import { selectClass } from '../../plan/select-class';
import { REMOTE_DISK, type Disk } from '../../platform/platform';
import { isMasked } from '../../secrets/secrecy';
import { pathFrom } from '../../sources/dotenv/file';
import { listedFiles } from '../../sources/file-search';
import { THE_PROCESS } from '../../sources/process';
import { asOneProcess, objectSource, type Source } from '../../sources/source';
import { detected, readSteering, type Detected } from '../../sources/steering';
import { resolve } from '../../startup/resolve';
import { applyRules } from '../../startup/rules';
import { namesForStores } from '../../stores/load-stores';
import { ObjenvError } from '../../util/errors';
import { fold } from '../../util/names';
import { usageError } from '../../util/thrown';
import { exportedText, isFailed, type VariableResult } from '../../variables/evaluate';
import type { Spec } from '../../variables/spec';
import type { App } from '../project/load-app';
import { identityFor, NO_MACHINE, planApp, type ClassResolution, type StoreFlags } from '../project/plan-app';
import { withCopiesJudged } from './deployed-copies';
import type { DeploymentValues } from './deployment-values';
import { openObjectFor, type Unseen } from './kubernetes/container-env';
import { withSample } from './sample-file';

export interface Deployment {
  readonly resolution: ClassResolution;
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

function skipReason(
  result: VariableResult,
  assumedPaths: readonly string[],
  { options, root }: App,
): string | undefined {
  const { secretsDirectory } = options;
  if (result.status === 'invalid' && result.refusal.kind === 'unreadable' && result.refusal.code === REMOTE_DISK)
    return 'its value comes from a file on the remote disk';
  if (result.status === 'missing' && secretsDirectory && isMasked(result))
    return `it may be a file in ${pathFrom(root, secretsDirectory)} on the remote disk`;
  const text = exportedText(result);
  return needsDisk(result.spec) && assumedPaths.some((path) => text?.includes(path))
    ? 'whether the path exists on the remote disk'
    : undefined;
}

/** A bad value counts only if nothing that the input lacks comes after it. */
function unseenReason(result: VariableResult, unseen: Unseen): string | undefined {
  const { name, spec, status, resolved } = result;
  if (status === 'inactive') return undefined;
  const keys = [name, ...(spec.formerNames ?? [])].flatMap((key) => [key, `${key}_FILE`]);
  const supplied = keys.map((key) => unseen.names.get(key)).find(Boolean);
  if (supplied && !resolved?.text.trim()) return supplied;
  const object = isFailed(result) && status !== 'forbidden' && openObjectFor(name, unseen);
  return object ? `it may come from the ${object}, which is not in the input` : undefined;
}

/** A deployment's values as the only sources. They stay apart, so that a report can name the file of each. */
function sourcesOfDeployment(sources: readonly Source[]): FoundSources {
  const envFiles = listedFiles([...sources]);
  const process = objectSource({}, THE_PROCESS);
  return {
    process,
    inherited: undefined,
    secretsDirectory: undefined,
    search: undefined,
    findFiles: () => ({ envFiles }),
  };
}

/** The name that the deployment would detect, if its values give one. Throws if the app would refuse it. */
function nameIn(process: Source, found: FoundSources, app: App): Detected | undefined {
  if (!readSteering([process], 'APP_ENV') && !readSteering([process], 'NODE_ENV')) return undefined;
  const name = detected(app.options.name, 'the name option') ?? nameFromVariables([process], []);
  selectClass(app.index, { ...identityFor(app, { environment: name.value }, NO_MACHINE, found), name });
  return name;
}

/** What start-up would say of the name that the deployment's own values give, as for a preview that is called production. */
function judgeOwnName(name: Detected, process: Source, resolution: Resolution, app: App): Diagnostic[] {
  const { plan } = resolution;
  const raw = name.raw && { kind: 'text' as const, name: name.raw.name, origin: name.raw.origin, text: name.value };
  const identity = { ...plan.identity, name: { ...name, raw }, isSettled: !!app.options.name };
  // The deployment is no checkout, and has none of this machine's files.
  const options = { ...plan.options, cwd: undefined };
  return judgeChoice({
    ...resolution,
    plan: { ...plan, identity, options, sources: { ...plan.sources, process, envFiles: undefined } },
  });
}

/** What the app would make of these values alone, on a machine that is not this one. */
export function inspectDeployment(app: App, flags: StoreFlags, { sources, unseen }: DeploymentValues): Deployment {
  // All of the values will be in the deployment's process, whichever file they are in here.
  const process = asOneProcess(sources, 'the deployment');
  const found = sourcesOfDeployment(sources);
  const ownName = nameIn(process, found, app);
  if (!ownName && !flags.environment)
    throw usageError(
      'The values set neither APP_ENV nor NODE_ENV. Say which environment they are for, as in -e production.',
    );
  const assumedPaths: string[] = [];
  const named = { ...app, options: { ...app.options, name: ownName?.value } };
  const plan = { ...withSample(planApp(named, flags, NO_MACHINE, found), app), disk: remoteDisk(assumedPaths) };
  // The rules wait until it is known which values the input lacks.
  const unjudged = withCopiesJudged(resolve({ ...plan, rules: undefined }), process);
  const { name } = plan.identity;

  const skipped = new Map<string, string>();
  const fromStores = flags.stores && hasStores(plan) ? namesForStores(plan, [process]) : [];
  for (const result of unjudged.results) {
    const storeReason = fromStores.includes(result.name) ? 'a secret store may supply it' : undefined;
    const reason = unseenReason(result, unseen) ?? storeReason ?? skipReason(result, assumedPaths, app);
    if (reason) skipped.set(result.name, reason);
  }
  const isUnknown = (variable: string): boolean => skipped.has(variable) || !!openObjectFor(variable, unseen);
  const choice = ownName ? judgeOwnName(ownName, process, unjudged, app) : [];
  const resolution = applyRules({ ...unjudged, plan, diagnostics: [...choice, ...unjudged.diagnostics] }, isUnknown);
  for (const { object } of unseen.prefixes)
    skipped.set(object, 'it is not in the input, so its values are not checked');
  if (!ownName)
    skipped.set(
      'APP_ENV',
      `the values do not name the environment, so make sure that the deployment runs as ${name.value}`,
    );
  const isElsewhere = ownName && fold(ownName.value) !== fold(name.value);
  const message = `${ownName?.origin} chooses ${JSON.stringify(ownName?.value)}, so the deployment would not run as ${name.value}. Set APP_ENV there, or change -e.`;
  return { resolution, skipped, otherEnvironment: isElsewhere ? message : undefined };
}

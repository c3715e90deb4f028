import { posix } from 'node:path';
import { ObjenvError } from '../../core/base/errors';
import { fold } from '../../core/base/names';
import { REMOTE_DISK, type Disk } from '../../core/base/platform/interfaces';
import { attempt, usageError } from '../../core/base/thrown';
import { judgeChoice } from '../../core/checks/choice';
import type { FoundSources } from '../../core/plan/discover-sources';
import { hasStores, type Plan } from '../../core/plan/plan';
import type { Inputs } from '../../core/plan/resolution';
import { isMasked } from '../../core/secrets/secrecy';
import { readControlVariable } from '../../core/sources/control-variables';
import { pathFrom } from '../../core/sources/dotenv/file';
import { allKeyNames } from '../../core/sources/keys';
import { Lookup } from '../../core/sources/lookup';
import { asOneProcess, placeOf, type RawValue, type Source } from '../../core/sources/source';
import { readInputs } from '../../core/start/read-inputs';
import { exportedText, isActive } from '../../core/variables/evaluate';
import { isRefusal, type Spec } from '../../core/variables/spec';
import { namesForStores } from '../../features/stores/load-stores';
import type { App } from '../app/loading/load-app';
import { NO_MACHINE, planApp, resolveApp, type ClassResolution, type StoreFlags } from '../app/plan-app';
import { sampleOf } from '../codegen/samples/sample-file';
import { withCopiesJudged } from './deployed-copies';
import { openObjectFor, type Unseen } from './formats/kubernetes/container-env';
import type { DeploymentValues } from './values';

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
    isRemote: true,
    resolve: (...paths) => posix.resolve('/', ...paths),
    parentOf: posix.dirname,
    list: () => undefined,
    has: (path) => assumedPaths.push(path) > 0,
    read() {
      throw new ObjenvError(REMOTE_DISK, 'The file is on another machine.');
    },
  };
}

/** The process that the deployment will have, which gets each value expanded. Its parts let a report name their files. */
function processOf(parts: readonly Source[]): Source {
  const lookup = new Lookup(parts, { decrypts: true });
  const written = asOneProcess(parts, 'the deployment');
  function get(name: string): RawValue | undefined {
    const raw = written.get(name);
    if (raw?.kind !== 'assignment') return raw;
    return { kind: 'text', name, origin: placeOf(raw), text: attempt(() => lookup.read(name)?.text) ?? raw.text };
  }
  return { ...written, get, parts };
}

/** A deployment has its process and a disk that cannot be read from here, and none of this machine's files. */
function sourcesOfDeployment(parts: readonly Source[], disk: Disk): FoundSources {
  const absent = { inherited: undefined, exported: undefined, secretsDirectory: undefined, search: undefined };
  return { ...absent, process: processOf(parts), disk, findFiles: () => ({}) };
}

/** Why the deployment will have another value for a variable than the input shows. */
function whyUnknown(
  name: string,
  plan: Plan,
  inputs: Inputs,
  unseen: Unseen,
  assumedPaths: readonly string[],
): string | undefined {
  const value = inputs.values.get(name);
  const supplied = allKeyNames(plan.keysOf(name))
    .map((key) => unseen.names.get(key))
    .find(Boolean);
  if (supplied && (isRefusal(value) || !value?.text.trim())) return supplied;
  if (isRefusal(value) && value.kind === 'unreadable' && value.code === REMOTE_DISK)
    return 'its value comes from a file on the remote disk';
  const onDisk = inputs.evaluated.get(name);
  const text = onDisk && exportedText(onDisk);
  return assumedPaths.some((path) => text?.includes(path)) ? 'whether the path exists on the remote disk' : undefined;
}

/** Why the deployment may have another value. That is worth saying only if the input's own would fail. */
function whyUncertain(name: string, spec: Spec, { values }: Inputs, unseen: Unseen, app: App): string | undefined {
  if (spec.role === 'forbidden') return undefined;
  const object = openObjectFor(name, unseen);
  if (object) return `it may come from the ${object}, which is not in the input`;
  const { secretsDirectory } = app.options;
  const value = values.get(name);
  if (!secretsDirectory || isRefusal(value) || value?.text.trim() || !isMasked({ name, spec })) return undefined;
  return `it may be a file in ${pathFrom(app.root, secretsDirectory)} on the remote disk`;
}

/** What the app would make of these values alone, on a machine that is not this one. */
export function inspectDeployment(app: App, flags: StoreFlags, { sources, unseen }: DeploymentValues): Deployment {
  const assumedPaths: string[] = [];
  const found = sourcesOfDeployment(sources, remoteDisk(assumedPaths));
  // The plan that the deployment will make by itself, whatever -e says.
  const hasOwnName = ['APP_ENV', 'NODE_ENV'].some((name) => readControlVariable([found.process], name));
  const ownPlan = hasOwnName ? planApp(app, { ...flags, environment: undefined }, NO_MACHINE, found) : undefined;
  const plan = flags.environment === undefined ? ownPlan : planApp(app, flags, NO_MACHINE, found);
  if (!plan)
    throw usageError(
      'The values set neither APP_ENV nor NODE_ENV. Say which environment they are for, as in -e production.',
    );

  const inputs = readInputs(plan);
  const fromStores = new Set(flags.stores && hasStores(plan) ? namesForStores(plan) : []);
  const [sure, uncertain] = [new Map<string, string>(), new Map<string, string>()];
  for (const [name, spec] of plan.specs) {
    if (!isActive(spec, plan.groups)) continue;
    const reason =
      whyUnknown(name, plan, inputs, unseen, assumedPaths) ?? (fromStores.has(name) && 'a secret store may supply it');
    const doubt = whyUncertain(name, spec, inputs, unseen, app);
    if (reason) sure.set(name, reason);
    if (doubt) uncertain.set(name, doubt);
  }
  const choice = ownPlan && ownPlan !== plan ? judgeChoice(ownPlan, inputs.values) : [];
  const resolution = withCopiesJudged(
    resolveApp(plan, {
      ...inputs,
      diagnostics: [...choice, ...inputs.diagnostics],
      unknown: new Set([...sure.keys(), ...uncertain.keys()]),
      sample: sampleOf(app),
    }),
  );

  const skipped = new Map<string, string>();
  for (const { name, status } of resolution.results) {
    const reason = sure.get(name) ?? (status === 'unknown' && uncertain.get(name));
    if (reason) skipped.set(name, reason);
  }
  for (const { object } of unseen.prefixes)
    skipped.set(object, 'it is not in the input, so its values are not checked');
  const [name, ownName] = [plan.identity.name.value, ownPlan?.identity.name];
  if (!ownName)
    skipped.set('APP_ENV', `the values do not name the environment, so make sure that the deployment runs as ${name}`);
  const isElsewhere = ownName && fold(ownName.value) !== fold(name);
  const message = `${ownName?.origin} chooses ${JSON.stringify(ownName?.value)}, so the deployment would not run as ${name}. Set APP_ENV there, or change -e.`;
  return { resolution, skipped, otherEnvironment: isElsewhere ? message : undefined };
}

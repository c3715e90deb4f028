import { REMOTE_DISK } from '../../core/base/platform/interfaces';
import { judgeChoice } from '../../core/checks/choice';
import { hasStores, type Plan } from '../../core/plan/plan';
import { failure, type Diagnostic, type Inputs } from '../../core/plan/resolution';
import { isMasked } from '../../core/secrets/secrecy';
import { pathFrom } from '../../core/sources/dotenv/file';
import { allKeyNames } from '../../core/sources/keys';
import { textIn } from '../../core/sources/source';
import { readInputs } from '../../core/start/read-inputs';
import { exportedText, isActive, type VariableResult } from '../../core/variables/evaluate';
import { isRefusal, type Spec } from '../../core/variables/spec';
import { namesForStores } from '../../features/stores/load-stores';
import type { App } from '../app/loading/load-app';
import { appWithVariables } from '../app/loading/reload-app';
import { selectionVariables } from '../app/loading/selection';
import { resolveApp, type ClassResolution, type StoreFlags } from '../app/plan-app';
import { sampleOf } from '../codegen/samples/sample-file';
import { choiceOfFlags, choiceOfListing } from './choice';
import { withCopiesJudged } from './deployed-copies';
import { openObjectFor, type Unseen } from './formats/layer';
import type { LayerReader } from './layers';
import { valuesOfListing, type Listing } from './listing';
import { remoteDisk, sourcesOfDeployment } from './remote-sources';
import type { DeploymentValues } from './values';

export interface Deployment {
  readonly resolution: ClassResolution;
  readonly values: DeploymentValues;
  readonly listing: Listing | undefined;
  /** What cannot be judged from here, and why. */
  readonly skipped: ReadonlyMap<string, string>;
  /** The variables that it needs, and that nothing is known to set. */
  readonly unproven: readonly string[];
  /** What is wrong with the class that its values choose, or with a value that is known only to be set. */
  readonly problems: readonly Diagnostic[];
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
    .map((key) => unseen.names.get(key)?.reason)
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

/** A condition cannot be judged if it reads a variable whose value is not known. */
function whyUndecided({ spec, status }: VariableResult, unknown: Iterable<string>): string | undefined {
  const words = status === 'unset' ? (spec.requiredWhen?.join().match(/\w+/g) ?? ([] as string[])) : [];
  const read = words.length ? [...unknown].find((name) => words.includes(name)) : undefined;
  return read && `it is not set, and whether it is required depends on ${read}`;
}

/**
 * What the app would make of these values alone, on a machine that is not this one. For a listed deployment, nothing that
 * merely may set a variable excuses it, except a secret store.
 */
export async function inspectDeployment(
  loaded: App,
  flags: StoreFlags,
  values: DeploymentValues,
  listing?: Listing,
): Promise<Deployment> {
  const { sources, unseen } = values;
  const assumedPaths: string[] = [];
  const found = sourcesOfDeployment(sources, remoteDisk(assumedPaths));
  const app = await appWithVariables(loaded, () => ({
    ...selectionVariables(flags),
    ...Object.fromEntries(Array.from(found.process.names(), (name) => [name, textIn(found.process, name) ?? ''])),
  }));
  const { plan, ownPlan, problems } = listing
    ? choiceOfListing(app, listing, found, values)
    : choiceOfFlags(app, flags, found, values);

  const inputs = readInputs(plan);
  const fromStores = new Set(flags.stores && hasStores(plan) ? namesForStores(plan) : []);
  const [sure, uncertain] = [new Map<string, string>(), new Map<string, string>()];
  const stored = new Set<string>();
  for (const [name, spec] of plan.specs) {
    if (!isActive(spec, plan.groups)) continue;
    const reason = whyUnknown(name, plan, inputs, unseen, assumedPaths);
    const doubt = !listing && whyUncertain(name, spec, inputs, unseen, app);
    if (reason && spec.role === 'forbidden')
      problems.push(failure('forbidden', `${name} must not be set, and ${reason}. Remove it.`, name));
    else if (reason) sure.set(name, reason);
    else if (fromStores.has(name) && (!listing || isMasked({ name, spec }))) stored.add(name);
    if (doubt) uncertain.set(name, doubt);
  }
  for (const name of stored) sure.set(name, 'a secret store may supply it');
  const choice = ownPlan && ownPlan !== plan ? judgeChoice(ownPlan, inputs.values) : [];
  const resolution = withCopiesJudged(
    resolveApp(plan, {
      ...inputs,
      diagnostics: [...choice, ...inputs.diagnostics],
      unknown: new Set([...sure.keys(), ...uncertain.keys()]),
      sample: sampleOf(app),
    }),
  );

  const [skipped, unproven] = [new Map<string, string>(), [] as string[]];
  for (const result of resolution.results) {
    const { name, status } = result;
    const doubt = (status === 'unknown' && uncertain.get(name)) || whyUndecided(result, sure.keys());
    const reason = sure.get(name) ?? doubt;
    if (reason) skipped.set(name, reason);
    if (sure.has(name) ? !listing && status === 'unknown' && stored.has(name) : doubt) unproven.push(name);
  }
  for (const { object } of unseen.prefixes)
    skipped.set(object, 'it is not in the input, so its values are not checked');
  if (!ownPlan && !listing) {
    const cause = unseen.names.has('APP_ENV') ? 'its value cannot be seen' : 'the values do not name the environment';
    skipped.set('APP_ENV', `${cause}, so make sure that the deployment runs as ${plan.identity.name.value}`);
  }
  return { resolution, values, listing, skipped, unproven, problems };
}

/** Reads a listed deployment's layers, and inspects their values. */
export async function inspectListing(app: App, listing: Listing, read: LayerReader): Promise<Deployment> {
  return inspectDeployment(app, { stores: true }, await valuesOfListing(listing, read), listing);
}

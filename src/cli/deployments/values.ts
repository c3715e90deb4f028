import { groupBy } from '../../core/base/group-by';
import { bracedNames } from '../../core/base/names';
import { usageError } from '../../core/base/thrown';
import type { Diagnostic } from '../../core/plan/resolution';
import { objectSource, textIn, without, type RawValue, type Source } from '../../core/sources/source';
import { startFolder } from '../../project/locate';
import { chooseService, serviceLayers, type ComposeFile } from './formats/compose';
import { taskLayer } from './formats/ecs';
import type { Input } from './formats/input';
import { addGenerated, containerEnv } from './formats/kubernetes/container-env';
import { chooseContainer } from './formats/kubernetes/containers';
import { generatedSecrets } from './formats/kubernetes/generated-secrets';
import { dataRefusals } from './formats/kubernetes/refusals';
import { dataSource, type Resource } from './formats/kubernetes/resources';
import { nothingUnseen, secretReference, type ContainerChoice, type Layer, type Unseen } from './formats/layer';
import { layerReader } from './layers';
import { notesOn } from './unportable-lines';

/** What its layers say of a deployment. */
export interface DeploymentValues {
  /** Strongest first. */
  readonly sources: readonly Source[];
  readonly unseen: Unseen;
  readonly platformNames: ReadonlySet<string>;
  /** It is a Kubernetes workload or an ECS task, which nobody runs on a laptop. */
  readonly isWorkload: boolean;
  readonly composeFiles: readonly ComposeFile[];
  /** What the platform itself would refuse or warn of. */
  readonly diagnostics: readonly Diagnostic[];
  /** Worth knowing, but no cause to fail, even with --strict. */
  readonly notes: readonly string[];
}

/** Makes one source of each run of sources that are not .env files, so that a lookup does not ask thousands of them. */
function joinLiterals(weakestFirst: readonly Source[]): Source[] {
  const joined: Source[] = [];
  let values: Map<string, RawValue> | undefined;
  for (const source of weakestFirst) {
    if (source.kind === 'env-file') {
      joined.push(source);
      values = undefined;
      continue;
    }
    if (!values) {
      const run = (values = new Map<string, RawValue>());
      joined.push({ kind: 'process', origin: source.origin, get: (name) => run.get(name), names: () => run.keys() });
    }
    for (const name of source.names()) if (source.get(name)) values.set(name, source.get(name)!);
  }
  return joined;
}

/** A layer in which the references to secrets are unknown values, and so is each line that is built on an unknown one. */
function withSecretsUnseen(
  { source, unseen = nothingUnseen(), ...rest }: Layer,
  unknownAnywhere: ReadonlySet<string>,
): Layer & { unseen: Unseen } {
  const names = new Map(unseen.names);
  for (const name of source.names()) {
    const raw = source.get(name);
    const text = textIn(source, name) ?? '';
    const referred = raw?.kind === 'assignment' && raw.quote !== "'" ? bracedNames(text) : [];
    const isBuiltOnUnknown = referred.some((other) => names.has(other) || unknownAnywhere.has(other));
    const unknown = isBuiltOnUnknown
      ? { reason: 'it refers to a value that is not in the input', reference: text }
      : secretReference(text);
    if (unknown) names.set(name, unknown);
  }
  return { ...rest, source, unseen: { ...unseen, names } };
}

/** A later layer beats an earlier one, also with a value that cannot be seen. */
function stack(layers: readonly Layer[]): Pick<DeploymentValues, 'sources' | 'unseen'> {
  const unseen = nothingUnseen();
  const hiddenUpTo = new Map<string, number>();
  const unknownAnywhere = new Set(layers.flatMap((layer) => [...(layer.unseen?.names.keys() ?? [])]));
  layers.forEach((given, index) => {
    const { source, unseen: own, unset = [] } = withSecretsUnseen(given, unknownAnywhere);
    for (const name of [...source.names(), ...unset]) {
      unseen.names.delete(name);
      for (const { outranked } of unseen.prefixes) outranked.add(name);
    }
    own.names.forEach((unknown, name) => unseen.names.set(name, unknown));
    for (const name of [...own.names.keys(), ...unset]) hiddenUpTo.set(name, index);
    for (const open of own.prefixes) unseen.prefixes.push({ ...open, outranked: new Set(open.outranked) });
  });
  const sources = layers.map(({ source }, index) =>
    without(source, ({ name }) => index <= (hiddenUpTo.get(name) ?? -1)),
  );
  return { sources: joinLiterals(sources).reverse(), unseen };
}

/** Helm merges the maps of two values files, but a list replaces the earlier one whole. */
function refuseMergedLists(layers: readonly Layer[]): void {
  const namesOf = ({ source, unseen }: Layer): string[] => [...source.names(), ...(unseen?.names.keys() ?? [])];
  const lists = layers.filter(({ listPath }) => listPath);
  for (const [earlier, ...later] of groupBy(lists, ({ listPath }) => listPath).values()) {
    const last = later.at(-1);
    const kept = new Set(last ? namesOf(last) : []);
    const lost = last && [earlier!, ...later].flatMap(namesOf).find((name) => !kept.has(name));
    if (lost)
      throw usageError(
        `${last.source.origin} is a list, so Helm would drop ${lost} of the earlier file, where another tool would keep it. List only the last file, or a command such as "helm template".`,
      );
  }
}

/** Without a workload, every ConfigMap and Secret counts. */
function looseLayer(resource: Resource): Layer[] {
  const [source, [generated]] = [dataSource(resource), generatedSecrets([resource])];
  if (!generated) return source ? [{ source }] : [];
  const unseen = nothingUnseen();
  addGenerated(generated, '', unseen);
  return [{ source: objectSource({}, resource.origin), unseen }];
}

/**
 * Lays a deployment's inputs over each other. With a workload, only the objects that its container names count.
 * @param listed For a listed deployment, the layer of `setElsewhere`, which beats them all.
 */
export function deploymentValues(inputs: readonly Input[], choice: ContainerChoice, listed?: Layer): DeploymentValues {
  const resources = inputs.flatMap((input) => (input.kind === 'resource' ? [input.resource] : []));
  const composeFiles = inputs.flatMap((input) => (input.kind === 'compose' ? [input.file] : []));
  const hasTask = inputs.some(({ kind }) => kind === 'task');
  const platforms = Object.entries({ Compose: composeFiles.length, Kubernetes: resources.length, ECS: hasTask }).filter(
    ([, has]) => has,
  );
  if (platforms[1])
    throw usageError(
      `The values are for both ${platforms[0]![0]} and ${platforms[1][0]}. Check one deployment at a time.`,
    );
  const service = composeFiles.length ? chooseService(composeFiles, choice) : undefined;
  const container = service !== undefined || hasTask ? undefined : chooseContainer(resources, choice);
  const env = container && containerEnv(container, resources);
  const layers = inputs.flatMap((input): Layer[] | Layer => {
    if (input.kind === 'compose') return serviceLayers(input.file, service!, !!listed);
    if (input.kind === 'task') return taskLayer(input.task, choice);
    if (input.kind !== 'resource') return input.layer;
    if (!env) return looseLayer(input.resource);
    return input.resource === container.workload ? env : [];
  });
  refuseMergedLists(layers);
  if (resources.length && !env && !resources.some((resource) => looseLayer(resource).length))
    throw usageError(
      `${resources[0]?.origin} is not a ConfigMap, a Secret or a workload with containers, and the input has none of those. Pass the app's own objects.`,
    );
  return {
    ...stack(listed ? [...layers, listed] : layers),
    platformNames: new Set(layers.flatMap(({ platformNames = [] }) => platformNames)),
    isWorkload: hasTask || !!container,
    composeFiles,
    // One object that the cluster refuses fails the whole release, whether this container uses it or not.
    diagnostics: [...resources.flatMap(dataRefusals), ...(env?.diagnostics ?? [])],
    notes: notesOn(inputs),
  };
}

/** The values of the flags --from and --container. */
export async function valuesOfFlags(
  files: readonly string[],
  container: string | undefined,
): Promise<DeploymentValues> {
  if (files.filter((file) => /^-(?:#|$)/.test(file)).length > 1)
    throw usageError('Standard input can be read only once. Pass --from - once.');
  const read = layerReader(startFolder);
  const inputs: Input[][] = [];
  for (const file of files) inputs.push(await read(file));
  return deploymentValues(inputs.flat(), { wanted: container, option: '--container' });
}

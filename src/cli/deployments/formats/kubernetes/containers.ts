import { isObject } from '../../../../core/base/objects';
import { usageError } from '../../../../core/base/thrown';
import type { Literal } from '../../../../core/sources/source';
import type { ContainerChoice } from '../layer';
import { objectsIn, type Resource } from './resources';

export interface Container {
  readonly workload: Resource;
  readonly name: string;
  readonly env: readonly Record<string, unknown>[];
  readonly envFrom: readonly Record<string, unknown>[];
  /** Which of those two are not lists of objects. */
  readonly malformed: readonly string[];
  /** What the platform sets besides the Services' links. */
  readonly given: readonly Literal[];
  /** The variables that its command line refers to. */
  readonly commandNames: readonly string[];
  readonly hasServiceLinks: boolean;
  /** It prepares or tests the app, so it is checked only when it is asked for. */
  readonly isAuxiliary: boolean;
}

/** A Pod has it directly, a CronJob under its job's template, and every other workload, Argo's and Knative's too, under its template. */
function podSpecOf(spec: unknown): Record<string, unknown> | undefined {
  if (!isObject(spec)) return undefined;
  if (Array.isArray(spec.containers)) return spec;
  const template = spec.jobTemplate ?? spec.template;
  return isObject(template) ? podSpecOf(template.spec) : undefined;
}

function isListOfObjects(list: unknown): boolean {
  return list == null || (Array.isArray(list) && list.every(isObject));
}

/** Knative's runtime contract, which Cloud Run follows too. */
function knativeVariables({ metadata, origin }: Resource, ports: unknown): Literal[] {
  const [name, port] = [metadata?.name, objectsIn(ports)[0]?.containerPort ?? 8080];
  const values = { PORT: port, K_SERVICE: name, K_CONFIGURATION: name, K_REVISION: `${name}-00001` };
  return Object.entries(values).map(([key, text]) => ({ kind: 'text', name: key, origin, text: String(text) }));
}

export function hasContainers({ spec }: Resource): boolean {
  return !!podSpecOf(spec);
}

function containersOf(workload: Resource): Container[] {
  const pod = podSpecOf(workload.spec);
  const isHelmTest = /\btest\b/.test(String(workload.metadata?.annotations?.['helm.sh/hook']));
  // Knative turns the links off unless it is told otherwise.
  const isKnative = workload.kind === 'Service';
  const read = (list: unknown, isAuxiliary: boolean): Container[] =>
    // Knative names a lone container itself.
    objectsIn(list).map(({ name = 'user-container', env, envFrom, ports, command, args }) => ({
      workload,
      name: String(name),
      env: objectsIn(env),
      envFrom: objectsIn(envFrom),
      malformed: Object.entries({ env, envFrom }).flatMap(([field, items]) => (isListOfObjects(items) ? [] : [field])),
      given: isKnative ? knativeVariables(workload, ports) : [],
      commandNames: String([command, args]).match(/(?<=\$[({]?)\w+/g) ?? [],
      hasServiceLinks: !!(pod?.enableServiceLinks ?? !isKnative),
      isAuxiliary,
    }));
  return [...read(pod?.containers, isHelmTest), ...read(pod?.initContainers, true)];
}

/** `kind/workload/container`, after the namespace if `all` has the same workload in another one. */
function fullName({ workload, name }: Container, all: readonly Container[]): string {
  const { name: workloadName, namespace } = workload.metadata ?? {};
  const hasNamesake = all.some(
    ({ workload: { metadata } }) => metadata?.name === workloadName && metadata?.namespace !== namespace,
  );
  return `${hasNamesake ? `${namespace ?? 'default'}/` : ''}${workload.kind.toLowerCase()}/${workloadName}/${name}`;
}

/** The container to check, or `undefined` if there is no workload. `wanted` is the end of its name or its workload's. */
export function chooseContainer(
  resources: readonly Resource[],
  { wanted, option }: ContainerChoice,
): Container | undefined {
  const found = resources.flatMap(containersOf);
  // Of one workload that is given twice, the later counts.
  const names = new Map(found.map((container) => [fullName(container, found), container]));
  const all = [...names];
  const byOwnName = all.filter(([name]) => `/${name}`.endsWith(`/${wanted}`));
  const byWorkload = all.filter(
    ([name, { isAuxiliary }]) =>
      !isAuxiliary && (wanted === undefined || `/${name.slice(0, name.lastIndexOf('/'))}`.endsWith(`/${wanted}`)),
  );
  const matching = wanted !== undefined && byOwnName.length ? byOwnName : byWorkload;
  if (matching.length === 1 || (wanted === undefined && !matching.length)) return matching[0]?.[1];
  if (!all.length)
    throw usageError(
      `${option} needs a Compose service, an ECS task or a workload, such as a Deployment, among the values.`,
    );
  const problem = matching.length ? 'There are several containers' : `There is no container ${wanted}`;
  const choices = (matching.length ? matching : all).map(([name]) => name).join(', ');
  throw usageError(`${problem}. Pass ${option} with one of these names, or with its last part: ${choices}.`);
}

// An ECS task definition, as it is registered or as "aws ecs describe-task-definition" prints it.
import { shellNames } from '../../../core/base/names';
import { isObject, isString } from '../../../core/base/objects';
import { usageError } from '../../../core/base/thrown';
import { objectSource } from '../../../core/sources/source';
import { objectsIn } from './kubernetes/resources';
import { chooseName, nothingUnseen, type ContainerChoice, type Layer } from './layer';

export interface Task {
  readonly origin: string;
  readonly containers: readonly Record<string, unknown>[];
}

export function asTask(document: unknown, origin: string): Task | undefined {
  const definition = isObject(document) ? (document.taskDefinition ?? document) : undefined;
  // Terraform keeps the list of containers in a file by itself.
  const list = isObject(definition) ? definition.containerDefinitions : document;
  const containers = objectsIn(list);
  const isTask = isObject(definition) ? Array.isArray(list) : containers.every((item) => 'image' in item);
  return isTask && containers.length ? { origin, containers } : undefined;
}

/** `secrets` beat `environment`, which beats `environmentFiles`. */
export function taskLayer({ origin: file, containers }: Task, choice: ContainerChoice): Layer {
  const chosen = chooseName(
    containers.map(({ name }) => String(name)),
    'container',
    choice,
  );
  const container = containers.find(({ name }) => String(name) === chosen)!;
  const origin = `${file} (container ${chosen})`;
  function pairs(list: string, field: string): [string, string][] {
    const items = container[list] ?? [];
    const isPair = (item: unknown): boolean => isObject(item) && isString(item.name) && isString(item[field]);
    if (Array.isArray(items) && items.every(isPair))
      return objectsIn(items).map((item) => [String(item.name), String(item[field])]);
    throw usageError(
      `${origin}: ${list} must be a list of objects, each with the strings name and ${field}. ECS takes no other.`,
    );
  }
  const [values, unseen] = [new Map(pairs('environment', 'value')), nothingUnseen()];
  for (const [name, reference] of pairs('secrets', 'valueFrom')) {
    values.delete(name);
    unseen.names.set(name, { reason: 'ECS fetches it as a secret', reference });
  }
  for (const { value } of objectsIn(container.environmentFiles))
    unseen.prefixes.push({
      prefix: '',
      object: `environment file ${String(value)}`,
      outranked: new Set(values.keys()),
    });
  const platformNames = shellNames(String([container.command, container.entryPoint]));
  return { source: objectSource(Object.fromEntries(values), origin), unseen, platformNames };
}

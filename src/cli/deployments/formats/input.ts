// Tells what kind of file a layer is, and parses it.
import { isObject } from '../../../core/base/objects';
import { usageError } from '../../../core/base/thrown';
import { envFileSource } from '../../../core/sources/dotenv/file';
import { objectSource } from '../../../core/sources/source';
import { asComposeFile, type ComposeFile } from './compose';
import { pathLayer } from './data-path';
import { isJsonWithComments, isScalar, parseDocuments, scalarText } from './documents';
import { asTask, type Task } from './ecs';
import { hasContainers } from './kubernetes/containers';
import { isResource, resourcesIn, type Resource } from './kubernetes/resources';
import type { Layer } from './layer';

export type Input =
  | { readonly kind: 'values'; readonly layer: Layer }
  | { readonly kind: 'env-file'; readonly layer: Layer; readonly text: string }
  | { readonly kind: 'compose'; readonly file: ComposeFile }
  | { readonly kind: 'task'; readonly task: Task }
  | { readonly kind: 'resource'; readonly resource: Resource };

/** A file, or what a command or a pipe has printed. */
export interface LayerText {
  readonly text: string;
  readonly origin: string;
  readonly folder: string;
  /** What follows the # of a file's name. */
  readonly path?: string | undefined;
}

const KINDS =
  'Give a .env file, flat JSON, a Dockerfile, an ECS task, Kubernetes objects or what "docker compose config" prints. Of any other file, name the part that holds the variables, as in FILE#app.env.';

/** The kinds that may give a container a variable, beside workloads. */
const READ_KINDS = ['ConfigMap', 'Secret', 'ExternalSecret', 'SealedSecret', 'Service'];

function significantLines(text: string): string[] {
  return text.split(/\r\n?|\n/).filter((line) => /^\s*[^\s#]/.test(line));
}

function isDockerfile({ text, origin }: LayerText): boolean {
  const first = significantLines(text).find((line) => !/^\s*ARG\s/i.test(line)) ?? '';
  return /(?:^|[/\\.])(?:Docker|Container)file(?:\.[\w-]+)*$/i.test(origin) || /^\s*FROM\s+[^\s=:]/i.test(first);
}

/** Whether a key has its value on the line below it. */
function opensBlock(line: string, next = ''): boolean {
  const indent = /^( *)\S+:[ \t]*(?:[|>&]\S*[ \t]*)?(?:#.*)?$/.exec(line)?.[1];
  return indent !== undefined && (next.startsWith(`${indent} `) || next.startsWith(`${indent}- `));
}

/** Flat YAML is the colon form of a .env file, and is read as that. */
function isYaml(text: string): boolean {
  const lines = significantLines(text);
  const first = lines[0]?.trim() ?? '';
  // A .env file may have YAML in a quoted value, such as a kubeconfig.
  if (/^(?:export +)?[\w.-]+ *=/.test(first)) return false;
  if (first.startsWith('{{') || lines.some((line) => /^\s*"?apiVersion"?:/.test(line))) return true;
  const startsAsYaml = /^(?:-|["']?[\w.-]+["']?:(?:\s|$))/.test(first);
  return (
    startsAsYaml && lines.some((line, index) => /^(?:services:|-)/.test(line) || opensBlock(line, lines[index + 1]))
  );
}

function flatLayer(document: unknown, origin: string): Layer {
  if (!isObject(document)) throw usageError(`${origin} is not one object of names and values. ${KINDS}`);
  // SOPS keeps its own data beside the values.
  const entries = Object.entries(document).filter(
    ([name, value]) => value !== null && (name !== 'sops' || isScalar(value)),
  );
  const nested = entries.find(([, value]) => !isScalar(value));
  if (nested) throw usageError(`${origin} is not flat: ${nested[0]} holds an object or a list. ${KINDS}`);
  const texts = entries.map(([name, value]) => [name, scalarText(value, name, origin)]);
  return { source: objectSource(Object.fromEntries(texts) as object, origin) };
}

function resourceInputs(documents: readonly unknown[], origin: string): Input[] {
  const resources = documents.flatMap((document) => resourcesIn(document, origin));
  if (!resources.length) throw usageError(`${origin} is an empty list. Check the selector and the namespace.`);
  if (!resources.some((resource) => READ_KINDS.includes(resource.kind) || hasContainers(resource))) {
    const kinds = [...new Set(resources.map(({ kind }) => kind))].join(', ');
    throw usageError(
      `${origin} has only ${kinds}, which is not a ConfigMap, a Secret or a workload with containers. Pass the app's own objects, or name the part that holds the variables, as in FILE#spec.env.`,
    );
  }
  return resources.map((resource) => ({ kind: 'resource', resource }));
}

function inputsIn(documents: readonly unknown[], { origin, folder }: LayerText): Input[] {
  if (documents.some(isResource)) return resourceInputs(documents, origin);
  const given = documents.filter((document) => document !== null);
  const only = given.length === 1 ? given[0] : given;
  const [file, task] = [asComposeFile(only, origin, folder), asTask(only, origin)];
  if (file) return [{ kind: 'compose', file }];
  return [task ? { kind: 'task', task } : { kind: 'values', layer: flatLayer(only, origin) }];
}

function refuseOtherFormats({ text, origin }: LayerText): void {
  const lines = significantLines(text);
  if (/^\s*\[(?:Unit|Service|Install)\]/.test(lines[0] ?? ''))
    throw usageError(`${origin} is a systemd unit. Keep its variables in an EnvironmentFile=, and pass that file.`);
  if (/\.toml$/i.test(origin) || (/^[\w-]+ *= *["']/.test(lines[0] ?? '') && lines.includes('[env]')))
    throw usageError(`${origin} is TOML. Name the table that holds the variables, as in fly.toml#env.`);
}

export async function parseInput(layer: LayerText): Promise<Input[]> {
  const { text, origin, path } = layer;
  // A command that failed upstream leaves a pipe empty.
  if (!text.trim()) throw usageError(`${origin} is empty. Check the command or file that should give the values.`);
  if (isDockerfile(layer))
    return [{ kind: 'values', layer: (await import('./dockerfile')).dockerfileLayer(text, origin, path) }];
  if (path !== undefined)
    return [{ kind: 'values', layer: pathLayer(await parseDocuments(text, origin, true), path, origin) }];
  refuseOtherFormats(layer);
  const isData = /^[{[]/.test(text.trimStart()) || isYaml(text) || isJsonWithComments(text, origin);
  if (isData) return inputsIn(await parseDocuments(text, origin), layer);
  return [{ kind: 'env-file', layer: { source: envFileSource(text, origin) }, text }];
}

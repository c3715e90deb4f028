import { resolve } from 'node:path';
import { usageError } from '../../errors/objenv-error';
import { isObject } from '../../objects/objects';
import { disk } from '../../platform';
import { decode, MAX_FILE_SIZE, readText } from '../../sources/dotenv/decode';
import { envFileSource } from '../../sources/dotenv/env-file';
import { objectSource } from '../../sources/object-source';
import type { Literal, Source } from '../../sources/source';
import { startFolder } from '../project/locate';

const STDIN = 'standard input';

async function readStdin(): Promise<string> {
  if (process.stdin.isTTY)
    throw usageError(
      '--from - reads values from a pipe, as in: heroku config --json | objenv check -e production --from -',
    );
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of process.stdin as AsyncIterable<Buffer>) {
    chunks.push(chunk);
    if ((size += chunk.length) > MAX_FILE_SIZE) break;
  }
  return decode(Buffer.concat(chunks), STDIN);
}

function flatSource(values: unknown, origin: string, kind?: Literal['kind']): Source {
  if (!isObject(values))
    throw usageError(`${origin} must be a JSON object of names and values, or a Kubernetes ConfigMap, Secret or List.`);
  const nested = Object.keys(values).find((name) => typeof values[name] === 'object' && values[name] !== null);
  if (nested !== undefined)
    throw usageError(`${origin} is not flat: ${nested} holds an object or a list. Give every value as text.`);
  return objectSource(values, origin, kind);
}

function secretSource(data: unknown, stringData: unknown, origin: string): Source {
  const decoded = Object.entries(isObject(data) ? data : {}).map(([name, encoded]) => {
    if (typeof encoded !== 'string' || !/^[\w+/=\s-]*$/.test(encoded))
      throw usageError(`${name} in ${origin} is not base64. Plain text belongs in stringData.`);
    return [name, Buffer.from(encoded, 'base64').toString()];
  });
  return flatSource({ ...Object.fromEntries(decoded), ...(stringData as object | undefined) }, origin, 'secret');
}

/** Weakest first, as in a pod's envFrom. */
function kubernetesSources(resource: unknown, file: string, listedKind?: string): Source[] {
  const {
    kind = listedKind,
    items,
    data,
    stringData,
    metadata,
  } = (resource ?? {}) as {
    kind?: string;
    items?: unknown;
    data?: unknown;
    stringData?: unknown;
    metadata?: { name?: string };
  };
  if (String(kind).endsWith('List') && Array.isArray(items))
    return items.flatMap((item) => kubernetesSources(item, file, kind!.slice(0, -4)));
  const origin = `${file} (${[kind, metadata?.name].filter(Boolean).join(' ')})`;
  if (kind === 'ConfigMap') return [flatSource(data ?? {}, origin)];
  if (kind === 'Secret') return [secretSource(data, stringData, origin)];
  throw usageError(
    `${origin} is not a ConfigMap, a Secret or a List of them. Fetch the ones that the pod's envFrom names.`,
  );
}

function parseValues(text: string, origin: string): Source[] {
  // A command that failed upstream leaves a pipe empty.
  if (!text.trim()) throw usageError(`${origin} is empty. Check the command or file that should give the values.`);
  // YAML would pass for the colon form of a .env file.
  if (/^apiVersion:/m.test(text))
    throw usageError(`${origin} is Kubernetes YAML. Fetch it as JSON: kubectl get … -o json`);
  if (!/^[{[]/.test(text.trimStart())) return [envFileSource(text, origin)];
  let json: unknown;
  try {
    json = JSON.parse(text);
  } catch (error) {
    // Only the position is safe to repeat: the engine's message quotes the input.
    const position = /position (\d+)/.exec((error as Error).message)?.[1];
    throw usageError(
      `${origin} is not valid JSON${position ? ` at line ${text.slice(0, +position).split('\n').length}` : ''}. Check that it is whole, and holds one object.`,
    );
  }
  const isResource =
    isObject(json) &&
    typeof json.kind === 'string' &&
    ['apiVersion', 'metadata', 'data', 'stringData', 'items'].some((key) => key in json);
  return isResource ? kubernetesSources(json, origin) : [flatSource(json, origin)];
}

/** The sources in `--from` files, strongest first: a later file beats an earlier one. */
export async function readDeploymentValues(files: readonly string[]): Promise<Source[]> {
  if (files.filter((file) => file === '-').length > 1)
    throw usageError('Standard input can be read only once. Pass --from - once.');
  const sources: Source[] = [];
  for (const file of files)
    sources.push(
      ...(file === '-'
        ? parseValues(await readStdin(), STDIN)
        : parseValues(readText(disk!, resolve(startFolder, file), file), file)),
    );
  return sources.reverse();
}

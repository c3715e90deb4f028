// Reads one --from file, and tells what kind it is.
import { resolve } from 'node:path';
import { isTooDeep, TOO_DEEP } from '../../../core/base/json';
import { isObject } from '../../../core/base/objects';
import { disk } from '../../../core/base/platform';
import { messageOf, usageError } from '../../../core/base/thrown';
import { decode, envFileSource, MAX_FILE_SIZE, readText } from '../../../core/sources/dotenv/file';
import { objectSource, type Source } from '../../../core/sources/source';
import { startFolder } from '../../../project/locate';
import { asComposeFile, type ComposeFile } from './compose';
import { isResource, resourcesIn, type Resource } from './kubernetes/resources';

export type Input =
  | { readonly kind: 'values'; readonly source: Source }
  | { readonly kind: 'env-file'; readonly source: Source; readonly text: string }
  | { readonly kind: 'compose'; readonly file: ComposeFile }
  | { readonly kind: 'resource'; readonly resource: Resource };

const STDIN = 'standard input';
const KINDS = 'Give a .env file, flat JSON, what "docker compose config" prints, or Kubernetes objects.';

/** Whether a key has its value on the line below it. */
function opensBlock(line: string, next = ''): boolean {
  const indent = /^( *)\S+:[ \t]*(?:[|>&]\S*[ \t]*)?(?:#.*)?$/.exec(line)?.[1];
  return indent !== undefined && (next.startsWith(`${indent} `) || next.startsWith(`${indent}- `));
}

/** Flat YAML is the colon form of a .env file, and is read as that. */
function isYaml(text: string): boolean {
  const lines = text.split(/\r\n?|\n/).filter((line) => /^\s*[^\s#]/.test(line));
  const first = lines[0]?.trim() ?? '';
  // A .env file may have YAML in a quoted value, such as a kubeconfig.
  if (/^(?:export +)?[\w.-]+ *=/.test(first)) return false;
  if (lines.some((line) => /^\s*"?apiVersion"?:/.test(line))) return true;
  const startsAsYaml = /^(?:-|["']?[\w.-]+["']?:(?:\s|$))/.test(first);
  return (
    startsAsYaml && lines.some((line, index) => /^(?:services:|-)/.test(line) || opensBlock(line, lines[index + 1]))
  );
}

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

function parseJson(text: string, origin: string): unknown {
  if (isTooDeep(text)) throw usageError(`${origin} ${TOO_DEEP}.`);
  try {
    return JSON.parse(text);
  } catch (error) {
    // Only the position is safe to repeat: the engine's message quotes the input.
    const position = /position (\d+)/.exec(messageOf(error))?.[1];
    const place = position ? ` at line ${text.slice(0, Number(position)).split('\n').length}` : '';
    throw usageError(`${origin} is not valid JSON${place}. Check that it is whole, and holds one object.`);
  }
}

function flatSource(values: unknown, origin: string): Source {
  if (!isObject(values)) throw usageError(`${origin} is not one object of names and values. ${KINDS}`);
  const nested = Object.keys(values).find((name) => typeof values[name] === 'object' && values[name] !== null);
  if (nested !== undefined) throw usageError(`${origin} is not flat: ${nested} holds an object or a list. ${KINDS}`);
  return objectSource(values, origin);
}

function inputsIn(documents: readonly unknown[], origin: string): Input[] {
  if (documents.some(isResource)) {
    const resources = documents.flatMap((document) => resourcesIn(document, origin));
    if (!resources.length) throw usageError(`${origin} is an empty list. Check the selector and the namespace.`);
    return resources.map((resource) => ({ kind: 'resource', resource }));
  }
  const given = documents.filter((document) => document !== null);
  const only = given.length === 1 ? given[0] : given;
  const file = asComposeFile(only, origin);
  return [file ? { kind: 'compose', file } : { kind: 'values', source: flatSource(only, origin) }];
}

export async function readDeploymentInput(file: string): Promise<Input[]> {
  const origin = file === '-' ? STDIN : file;
  const text = file === '-' ? await readStdin() : readText(disk!, resolve(startFolder, file), file);
  // A command that failed upstream leaves a pipe empty.
  if (!text.trim()) throw usageError(`${origin} is empty. Check the command or file that should give the values.`);
  if (/^[{[]/.test(text.trimStart())) return inputsIn([parseJson(text, origin)], origin);
  if (!isYaml(text)) return [{ kind: 'env-file', source: envFileSource(text, origin), text }];
  const { parseYaml } = await import('../../files/yaml');
  return inputsIn(parseYaml(text, origin), origin);
}

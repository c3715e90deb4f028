import { resolve } from 'node:path';
import type { Diagnostic } from '../../plan/resolution';
import { disk } from '../../platform';
import { startFolder } from '../../project/locate';
import { decode, envFileSource, MAX_FILE_SIZE, readText } from '../../sources/dotenv/file';
import type { Source } from '../../sources/source';
import { messageOf, usageError } from '../../util/thrown';
import { addGenerated, containerEnv, type Unseen } from './kubernetes/container-env';
import { chooseContainer } from './kubernetes/containers';
import { generatedSecrets } from './kubernetes/generated-secrets';
import { dataRefusals } from './kubernetes/refusals';
import { dataSource, flatSource, isResource, resourcesIn, type Resource } from './kubernetes/resources';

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

/** What the `--from` files say of a deployment. */
export interface DeploymentValues {
  /** Strongest first. */
  readonly sources: readonly Source[];
  readonly unseen: Unseen;
  readonly problems: readonly Diagnostic[];
}

type Item =
  { readonly kind: 'values'; readonly source: Source } | { readonly kind: 'resource'; readonly resource: Resource };

function parseJson(text: string, origin: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    // Only the position is safe to repeat: the engine's message quotes the input.
    const position = /position (\d+)/.exec(messageOf(error))?.[1];
    const place = position ? ` at line ${text.slice(0, Number(position)).split('\n').length}` : '';
    throw usageError(`${origin} is not valid JSON${place}. Check that it is whole, and holds one object.`);
  }
}

async function parseItems(text: string, origin: string): Promise<Item[]> {
  // A command that failed upstream leaves a pipe empty.
  if (!text.trim()) throw usageError(`${origin} is empty. Check the command or file that should give the values.`);
  const asItems = (documents: unknown[]): Item[] =>
    documents.flatMap((document) => resourcesIn(document, origin)).map((resource) => ({ kind: 'resource', resource }));

  if (/^[{[]/.test(text.trimStart())) {
    const json = parseJson(text, origin);
    return isResource(json) ? asItems([json]) : [{ kind: 'values', source: flatSource(json, origin) }];
  }
  // Other YAML is the colon form of a .env file.
  if (!/^\s*"?apiVersion"?:/m.test(text)) return [{ kind: 'values', source: envFileSource(text, origin) }];
  const { parseYaml } = await import('../yaml');
  return asItems(parseYaml(text, origin));
}

async function readItems(file: string): Promise<Item[]> {
  if (file === '-') return parseItems(await readStdin(), STDIN);
  return parseItems(readText(disk!, resolve(startFolder, file), file), file);
}

/** A later file beats an earlier one. With a workload, only the objects that its container names count. */
export async function readDeploymentValues(
  files: readonly string[],
  containerName: string | undefined,
): Promise<DeploymentValues> {
  if (files.filter((file) => file === '-').length > 1)
    throw usageError('Standard input can be read only once. Pass --from - once.');
  const items: Item[] = [];
  for (const file of files) items.push(...(await readItems(file)));

  const resources = items.flatMap((item) => (item.kind === 'resource' ? [item.resource] : []));
  const container = chooseContainer(resources, containerName);
  const env = container && containerEnv(container, resources);
  const sources = items.flatMap((item) => {
    if (item.kind === 'values') return [item.source];
    if (!env) return dataSource(item.resource) ?? [];
    return item.resource === container.workload ? [env.source] : [];
  });
  const unseen: Unseen = env?.unseen ?? { names: new Map(), prefixes: [] };
  const generated = env ? [] : generatedSecrets(resources);
  for (const secret of generated) addGenerated(secret, '', unseen);
  if (!sources.length && !generated.length && resources.length)
    throw usageError(
      `${resources[0]!.origin} is not a ConfigMap, a Secret or a workload with containers, and nothing else is. Fetch those of the app.`,
    );
  // One object that the cluster refuses fails the whole release, whether this container uses it or not.
  return {
    sources: sources.reverse(),
    unseen,
    problems: [...resources.flatMap(dataRefusals), ...(env?.problems ?? [])],
  };
}

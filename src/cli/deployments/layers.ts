// Fetches the text of a deployment's layers: a file, a pipe, or what a command prints.
import { existsSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { memoized } from '../../core/base/memoized';
import { isString } from '../../core/base/objects';
import { disk } from '../../core/base/platform';
import { usageError } from '../../core/base/thrown';
import { decode, MAX_FILE_SIZE, readText } from '../../core/sources/dotenv/file';
import { parseInput, type Input } from './formats/input';
import { outputOf } from './run-command';

export type LayerName = string | { readonly run: string };
export type LayerReader = (layer: LayerName) => Promise<Input[]>;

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

/** Reads layers from a folder. Deployments share many, so each is read once. Commands get `variables`. */
export function layerReader(folder: string, variables: NodeJS.ProcessEnv = { ...process.env }): LayerReader {
  const readFile = memoized(async (name: string) => {
    const mark = existsSync(resolve(folder, name)) ? -1 : name.lastIndexOf('#');
    const [file, path] = mark < 0 ? [name] : [name.slice(0, mark), name.slice(mark + 1)];
    if (file === '-') return parseInput({ text: await readStdin(), origin: STDIN, folder, path });
    const text = readText(disk!, resolve(folder, file), file);
    return parseInput({ text, origin: file, folder: dirname(resolve(folder, file)), path });
  });
  const readCommand = memoized(async (command: string) => {
    // Its first words are enough to tell which it is, and an argument may be a secret.
    const origin = `"${/^(?:\w+=\S*\s+)*([\w./-]+(?: [\w./][\w./-]*)?)/.exec(command.trim())?.[1] ?? 'the command'}"`;
    return parseInput({ text: decode(await outputOf(command, origin, folder, variables), origin), origin, folder });
  });
  return (layer) => (isString(layer) ? readFile(layer) : readCommand(layer.run));
}

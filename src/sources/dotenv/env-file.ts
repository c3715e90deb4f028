import type { Disk } from '../../platform/platform';
import type { Source } from '../source';
import { readText } from './decode';
import { parseDefinitions } from './parse';

/** The text of a .env file as a source. `folder` is where its relative paths start. */
export function envFileSource(text: string, origin: string, folder?: string): Source {
  const assignments = parseDefinitions(text, origin, folder);
  return { kind: 'env-file', origin, get: (name) => assignments.get(name), names: () => assignments.keys() };
}

/** Its origin is its path from the working directory, if it lies below that. */
export function readEnvFile(disk: Disk, path: string): Source {
  const here = disk.resolve();
  const isBelow = path.startsWith(`${here}/`) || path.startsWith(`${here}\\`);
  const origin = isBelow ? path.slice(here.length + 1) : path;
  return envFileSource(readText(disk, path, origin), origin, disk.parentOf(path));
}

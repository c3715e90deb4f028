import { readdirSync, readFileSync, statSync, type Dirent } from 'node:fs';
import { join } from 'node:path';
import { attempt } from '../../errors/thrown';

/** The files beside the source that say what the variables hold. */
export interface SideFiles {
  /** .env files and samples, whether git ignores them or not. */
  readonly envFiles: string[];
  /** package.json, Dockerfiles, CI files and the like. */
  readonly deployment: string[];
  readonly typings: string[];
}

const SKIPPED_FOLDER = /^(?:node_modules|\.git|\.yarn|\.next|\.?venv|\.env|dist|coverage)$/;
const PATTERNS: Readonly<Record<keyof SideFiles, RegExp>> = {
  typings: /\.d\.[cm]?ts$/,
  envFiles:
    /^\.env(?:[._-](?!.*\.?[cm]?[jt]s$|keys$|vault$).*)?$|\.env$|^env[._-](?:example|sample|template|dist)(?!.*\.[cm]?[jt]s$)/i,
  deployment:
    /^(?:package|app|vercel|nodemon|pm2|ecosystem|process|launch)\.json$|Dockerfile|^(?:Procfile|Makefile|Jenkinsfile)$|(?<!-lock)\.(?:ya?ml|toml|sh|service)$/,
};

export function isEnvFileName(name: string): boolean {
  return PATTERNS.envFiles.test(name);
}

export function findSideFiles(root: string): SideFiles {
  const found: SideFiles = { envFiles: [], deployment: [], typings: [] };
  const kinds = Object.keys(PATTERNS) as (keyof SideFiles)[];
  const folders = [root];
  for (const folder of folders) {
    for (const entry of entriesOf(folder)) {
      const path = join(folder, entry.name);
      const kind = kinds.find((candidate) => PATTERNS[candidate].test(entry.name));
      if (entry.isDirectory() && !SKIPPED_FOLDER.test(entry.name)) folders.push(path);
      else if (kind && statSync(path, { throwIfNoEntry: false })?.isFile()) found[kind].push(path);
    }
  }
  return found;
}

/** An ignored folder may belong to another user, as a database's volume does. */
function entriesOf(folder: string): Dirent[] {
  return attempt(() => readdirSync(folder, { withFileTypes: true })) ?? [];
}

export function readTexts(paths: readonly string[]): string[] {
  return paths.map((path) => readFileSync(path, 'utf8'));
}

import { statSync } from 'node:fs';
import { readTextFile } from '../../project/text-file';
import { walk } from '../../project/walk';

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
    /^(?:package|app|vercel|nodemon|pm2|ecosystem|process|launch)\.json$|^ecosystem\.config\.|Dockerfile|^(?:Procfile|Makefile|Jenkinsfile)$|(?<!-lock)\.(?:ya?ml|toml|sh|service)$/,
};

export function isEnvFileName(name: string): boolean {
  return PATTERNS.envFiles.test(name);
}

export function findSideFiles(root: string): SideFiles {
  const found: SideFiles = { envFiles: [], deployment: [], typings: [] };
  const kinds = Object.keys(PATTERNS) as (keyof SideFiles)[];
  const entries = walk(root, { enters: ({ name }) => !SKIPPED_FOLDER.test(name), skipsUnreadable: true });
  for (const { path, name } of entries) {
    const kind = kinds.find((candidate) => PATTERNS[candidate].test(name));
    if (kind && statSync(path, { throwIfNoEntry: false })?.isFile()) found[kind].push(path);
  }
  return found;
}

export function readTexts(paths: readonly string[]): string[] {
  return paths.map((path) => readTextFile(path));
}

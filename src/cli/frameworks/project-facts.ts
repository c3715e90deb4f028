// What a project's files say of its framework, read without running them.
import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { ancestors, findModule, readManifest } from '../../project/locate';
import { readTextFile } from '../../project/text-file';

/** The installed major version, or before an install, the first that package.json allows. */
export function majorOf(root: string, dependency: string): number | undefined {
  const { dependencies, devDependencies } = readManifest(root);
  const installed = ancestors(root)
    .map((folder) => join(folder, 'node_modules', dependency))
    .find((folder) => existsSync(folder));
  const declared: Record<string, unknown> = { ...dependencies, ...devDependencies };
  const version = installed ? (readManifest(installed) as { version?: unknown }).version : declared[dependency];
  const major = /^[\^~>=v ]*(\d+)/.exec(`${version}`)?.[1];
  return major ? Number(major) : undefined;
}

/** The code of a configuration file, without the lines that are comments. */
export function readConfig(root: string, stem: string): string {
  const path = findModule(root, stem);
  return path ? readTextFile(path).replace(/^\s*\/\/.*/gm, '') : '';
}

/** The text or number that such code gives an option. One that it computes is not seen. */
export function optionIn(config: string, option: string): string | undefined {
  const [, text, number] = new RegExp(String.raw`\b${option}['"]?:\s*(?:['"](.+?)['"]|(\d+))`).exec(config) ?? [];
  return text ?? number;
}

/** Next.js's layouts that have none above them, as under [locale] or in each route group. */
export function rootLayouts(root: string, folder: string): string[] {
  if (!existsSync(join(root, folder))) return [];
  const entries = readdirSync(join(root, folder), { withFileTypes: true });
  if (entries.some(({ name }) => /^layout\.[jt]sx?$/.test(name))) return [`${folder}/layout.tsx`];
  return entries.filter((entry) => entry.isDirectory()).flatMap(({ name }) => rootLayouts(root, `${folder}/${name}`));
}

/** Next.js's Pages Router renders nothing where it holds only API routes. */
export function hasPages(folder: string): boolean {
  return existsSync(folder) && readdirSync(folder).some((name) => name !== 'api');
}

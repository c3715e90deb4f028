import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { isString } from '../../../core/base/objects';
import { attempt } from '../../../core/base/thrown';
import { specsOfClass } from '../../../core/classes/class-info';
import { entriesOf } from '../../../core/classes/registry';
import { isMasked } from '../../../core/secrets/secrecy';
import { dependsOn, enclosingFolders, readManifest, shown } from '../../../project/locate';
import { readTextFile } from '../../../project/text-file';
import type { App } from '../../app/loading/load-app';
import { parseJsonc } from '../../files/jsonc';

interface Lists {
  readonly env?: unknown;
  readonly passThroughEnv?: unknown;
  readonly envMode?: unknown;
}

interface Task extends Lists {
  readonly extends?: unknown;
}

interface TurboJson {
  readonly path: string;
  readonly extends?: unknown;
  readonly envMode?: unknown;
  readonly globalEnv?: unknown;
  readonly globalPassThroughEnv?: unknown;
  /** The newer place of those three. */
  readonly global?: Lists;
  readonly tasks?: Readonly<Record<string, Task>>;
}

/** Of those that turbo passes unasked, the ones that an app might declare. */
const BUILT_IN = 'HOME USER TZ LANG SHELL PWD CI PATH NODE_OPTIONS VERCEL VERCEL_* NEXT_* TURBO_* GITHUB_* DOCKER_*';

/** Dependencies, and what turbo infers from them. It takes the first row that fits, and no other. */
const FRAMEWORKS: readonly (readonly [dependencies: string, patterns: string])[] = [
  ['astro', 'PUBLIC_*'],
  ['react-scripts react-dev-utils', 'REACT_APP_*'],
  ['expo', 'EXPO_PUBLIC_*'],
  ['gatsby', 'GATSBY_*'],
  ['next blitz', 'NEXT_PUBLIC_*'],
  ['nitropack nitro', 'NITRO_* SERVER_*'],
  ['nuxt', 'NUXT_* NITRO_* SERVER_*'],
  ['@redwoodjs/core', 'REDWOOD_ENV_*'],
  ['@remix-run/dev @remix-run/react @remix-run/serve', 'REMIX_*'],
  ['@sanity/cli', 'SANITY_STUDIO_*'],
  ['@sveltejs/kit', 'VITE_* PUBLIC_*'],
  ['vite solid-start', 'VITE_*'],
  ['@vue/cli-service', 'VUE_APP_*'],
];

/** It may have comments and final commas. One that cannot be read is for turbo to report. */
function readTurboJson(folder: string): TurboJson | undefined {
  const path = ['turbo.json', 'turbo.jsonc'].map((name) => join(folder, name)).find((file) => existsSync(file));
  if (!path) return undefined;
  return attempt(() => ({ ...(parseJsonc(readTextFile(path), path) as object), path }));
}

function listIn(value: unknown): string[] {
  return Array.isArray(value) ? value.filter(isString) : [];
}

function fits(name: string, pattern: string): boolean {
  return new RegExp(`^${pattern.replace(/[^\w*]/g, '\\$&').replaceAll('*', '.*')}$`).test(name);
}

function excludes(list: unknown, name: string): boolean {
  return listIn(list).some((pattern) => pattern.startsWith('!') && fits(name, pattern.slice(1)));
}

function includes(list: unknown, name: string): boolean {
  return listIn(list).some((pattern) => fits(name, pattern)) && !excludes(list, name);
}

/** Each of the package's scripts that is a task. Its own turbo.json replaces a list, unless it asks to add. */
function tasksOf(top: TurboJson, own: TurboJson | undefined, root: string): Lists[] {
  const { name, scripts = {} } = readManifest(root);
  return Object.keys(scripts).flatMap((script) => {
    const { extends: inherits, ...replacing } = own?.tasks?.[script] ?? {};
    const inherited = inherits === false ? undefined : (top.tasks?.[`${name}#${script}`] ?? top.tasks?.[script]);
    const isTask = inherits === false ? Object.keys(replacing).length : (inherited ?? own?.tasks?.[script]);
    function merged(key: 'env' | 'passThroughEnv'): string[] {
      const isAdded = !replacing[key] || listIn(replacing[key]).includes('$TURBO_EXTENDS$');
      return [...(isAdded ? listIn(inherited?.[key]) : []), ...listIn(replacing[key])];
    }
    const envMode = replacing.envMode ?? inherited?.envMode;
    return isTask ? [{ env: merged('env'), passThroughEnv: merged('passThroughEnv'), envMode }] : [];
  });
}

/** A negated pattern reaches only as far as it does in turbo, which the toolchain check "turbo" holds this to. */
function gets(task: Lists, global: Lists, inferred: readonly string[], name: string): boolean {
  if ((task.envMode ?? global.envMode) === 'loose' || includes(task.env, name)) return true;
  if (includes(inferred, name) && !excludes(global.env, name) && !excludes(task.env, name)) return true;
  const passing = [BUILT_IN.split(' '), global.env, global.passThroughEnv, task.passThroughEnv];
  return passing.some((list) => includes(list, name)) && !excludes(task.passThroughEnv, name);
}

/**
 * Turborepo drops every variable that is not listed, so a task would run as another environment without a word. Its
 * own dry run is not asked, since that writes to the project and may reach a remote cache.
 */
export function unlistedInTurbo({ root, index }: App): string[] {
  const configs = enclosingFolders(root).map(readTurboJson);
  const top = configs.find((config) => config && !config.extends);
  const tasks = top ? tasksOf(top, configs[0] === top ? undefined : configs[0], root) : [];
  if (!top || !tasks.length) return [];
  const global = top.global ?? { env: top.globalEnv, passThroughEnv: top.globalPassThroughEnv, envMode: top.envMode };
  const inferred = FRAMEWORKS.find(([names]) => dependsOn(root, ...names.split(' ')))?.[1].split(' ') ?? [];

  const specs = entriesOf(index).flatMap(({ Class }) => [...specsOfClass(Class)].filter(([, spec]) => !spec.role));
  const dropped = [...new Set(['APP_ENV', ...specs.map(([name]) => name)])].filter(
    (name) => !tasks.some((task) => gets(task, global, inferred, name)),
  );
  if (!dropped.length) return [];
  // A secret's value should not decide whether the cache is hit.
  const secrets = dropped.filter((name) => specs.some(([other, spec]) => other === name && isMasked({ name, spec })));
  const lines = Object.entries({ env: dropped.filter((name) => !secrets.includes(name)), passThroughEnv: secrets })
    .filter(([, names]) => names.length)
    .map(([key, names]) => `\n  "${key}": ${JSON.stringify(names).replaceAll(',', ', ')}`);
  const message = `Under turbo, no task of this package gets ${dropped.join(', ')} from the process. Add to its tasks in ${shown(top.path)}:${lines.join(',')}`;
  return [message];
}

import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { specsOfClass } from '../../environment/classes/class-info';
import { entriesOf } from '../../environment/classes/registry';
import { JSON_TOKEN } from '../../objects/json-token';
import { isText } from '../../objects/objects';
import { enclosingFolders, dependsOn, readManifest, shown } from '../../project/locate';
import { isHidden } from '../../secrets/secrecy';
import type { App } from '../project/load-app';
import type { Finding } from '../../environment/doubts/warning';

interface Task {
  readonly env?: unknown;
  readonly passThroughEnv?: unknown;
}

interface TurboJson {
  readonly path: string;
  readonly extends?: unknown;
  readonly envMode?: unknown;
  readonly globalEnv?: unknown;
  readonly globalPassThroughEnv?: unknown;
  readonly tasks?: Readonly<Record<string, Task>>;
}

/** Of those that turbo passes unasked, the ones that an app might declare. */
const BUILT_IN = [
  'HOME',
  'USER',
  'TZ',
  'LANG',
  'SHELL',
  'PWD',
  'CI',
  'PATH',
  'NODE_OPTIONS',
  'VERCEL',
  'VERCEL_*',
  'NEXT_*',
  'TURBO_*',
  'GITHUB_*',
  'DOCKER_*',
];

/** What it infers from a package's framework. */
const INFERRED: Readonly<Record<string, readonly string[]>> = {
  astro: ['PUBLIC_*'],
  nuxt: ['NUXT_*', 'NITRO_*'],
  '@sveltejs/kit': ['VITE_*', 'PUBLIC_*'],
  vite: ['VITE_*'],
};

/** It may have comments and final commas. One that cannot be read is for turbo to report. */
function readTurboJson(folder: string): TurboJson | undefined {
  const path = ['turbo.json', 'turbo.jsonc'].map((name) => join(folder, name)).find((file) => existsSync(file));
  if (!path) return undefined;
  const without = (text: string, pattern: RegExp): string =>
    text.replace(new RegExp(`(${JSON_TOKEN.source})|${pattern.source}`, 'g'), '$1');
  try {
    return {
      ...(JSON.parse(
        without(without(readFileSync(path, 'utf8'), /\/\/.*|\/\*[^]*?\*\/|\uFEFF/), /,(?=\s*[\]}])/),
      ) as object),
      path,
    };
  } catch {
    return undefined;
  }
}

function listIn(value: unknown): string[] {
  return Array.isArray(value) ? value.filter(isText) : [];
}

function matches(list: readonly string[], name: string): boolean {
  const fits = (pattern: string): boolean =>
    new RegExp(`^${pattern.replace(/[^\w*]/g, '\\$&').replaceAll('*', '.*')}$`).test(name);
  return list.some(fits) && !list.some((pattern) => pattern.startsWith('!') && fits(pattern.slice(1)));
}

/** The lists of each of the package's scripts that is a task. Its own turbo.json replaces a list, unless it asks to add. */
function taskLists(top: TurboJson, own: TurboJson | undefined, root: string): string[][] {
  const { name, scripts = {} } = readManifest(root);
  return Object.keys(scripts).flatMap((script) => {
    const [inherited, replacing] = [top.tasks?.[`${name}#${script}`] ?? top.tasks?.[script], own?.tasks?.[script]];
    if (!inherited && !replacing) return [];
    return (['env', 'passThroughEnv'] as const).map((key) => {
      const isAdded = !replacing?.[key] || listIn(replacing[key]).includes('$TURBO_EXTENDS$');
      return [...(isAdded ? listIn(inherited?.[key]) : []), ...listIn(replacing?.[key])];
    });
  });
}

/** Turborepo drops every variable that is not listed, so a task would run as another environment without a word. */
export function unlistedInTurbo({ root, index }: App): Finding[] {
  const configs = enclosingFolders(root).map(readTurboJson);
  const top = configs.find((config) => config && !config.extends);
  if (!top || top.envMode === 'loose') return [];
  const tasks = taskLists(top, configs[0] === top ? undefined : configs[0], root);
  if (!tasks.length) return [];
  const inferred = Object.entries(INFERRED).flatMap(([framework, names]) => (dependsOn(root, framework) ? names : []));
  const lists = [BUILT_IN, inferred, listIn(top.globalEnv), listIn(top.globalPassThroughEnv), ...tasks];

  const specs = entriesOf(index).flatMap(({ Class }) => [...specsOfClass(Class)].filter(([, spec]) => !spec.role));
  const dropped = [...new Set(['APP_ENV', ...specs.map(([name]) => name)])].filter(
    (name) => !lists.some((list) => matches(list, name)),
  );
  if (!dropped.length) return [];
  // A secret's value should not decide whether the cache is hit.
  const secrets = dropped.filter((name) => specs.some(([other, spec]) => other === name && isHidden({ name, spec })));
  const lines = Object.entries({ env: dropped.filter((name) => !secrets.includes(name)), passThroughEnv: secrets })
    .filter(([, names]) => names.length)
    .map(([key, names]) => `\n  "${key}": ${JSON.stringify(names).replaceAll(',', ', ')}`);
  const message = `Under turbo, no task of this package gets ${dropped.join(', ')} from the process. Add to its tasks in ${shown(top.path)}:${lines.join(',')}`;
  return [{ code: 'turbo', message }];
}

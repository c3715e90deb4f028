import { existsSync } from 'node:fs';
import { join, posix } from 'node:path';
import { dependsOn } from '../../project/locate';
import { hasPages, majorOf, optionIn, readConfig, rootLayouts } from './project-facts';
import * as steps from './steps';

/** What depends on a project's version of its framework, and on its folders. Paths start at the project's root. */
interface Layout {
  /** Where it keeps server code, if it has such a folder. */
  readonly serverFolder?: string;
  /** Files that a component may import. Their imports cannot tell, since components are not parsed. */
  readonly clientFiles?: RegExp;
  /** Names for folders, which its generated tsconfig has and a fresh clone therefore lacks. */
  readonly aliases?: Readonly<Record<string, string>>;
  readonly steps: readonly steps.Step[];
  /** An option by which the project moves its folders, in a way that the steps do not follow. */
  readonly unfollowed?: string | undefined;
}

interface Traits {
  /** Its heading in docs/frameworks.md. */
  readonly name: string;
  readonly dependency: string;
  /** It refuses client imports from its server folder by itself. */
  readonly guardsServerFolder?: boolean;
  /** Its build runs the server's code even with no page to prerender. */
  readonly buildRunsServer?: boolean;
}

interface Row extends Traits {
  /** The versions that the toolchain checks run, oldest first. */
  readonly majors: readonly number[];
  layout(root: string, major: number): Layout;
}

/** What `init`, `migrate` and `check` know of a framework that builds code for the browser. */
export interface Framework extends Traits, Layout {
  /** Says that the project's version or folders are not covered. */
  readonly caveat?: string | undefined;
}

/** A folder as the start of a pattern. The root itself is an empty one. */
function prefix(folder: string): string {
  return posix
    .join(folder, '/')
    .replace(/^\.\//, '')
    .replace(/[^\w/]/g, '\\$&');
}

function firstComputed(config: string, ...options: string[]): string | undefined {
  return options.find((option) => new RegExp(String.raw`\b${option}\b`).test(config) && !optionIn(config, option));
}

function nextLayout(root: string, major: number): Layout {
  const has = (folder: string): boolean => existsSync(join(root, folder));
  // Next.js takes its routes from the root if they are there, and then ignores src/.
  const top = has('app') || has('pages') ? '' : 'src/';
  const layouts = rootLayouts(root, `${top}app`);
  const pages = hasPages(join(root, top, 'pages')) ? steps.nextPages(`${top}pages`) : [];
  if (!layouts.length && !pages.length) layouts.push(`${top}app/layout.tsx`);
  return {
    steps: [
      ...(major < 15 ? [steps.NEXT_INSTRUMENTATION_HOOK] : []),
      steps.nextInstrumentation(top),
      ...layouts.map((file) => steps.nextRootLayout(file, major)),
      ...pages,
      steps.lazyBuild('next build'),
    ],
  };
}

function svelteKitLayout(root: string, major: number): Layout {
  return {
    serverFolder: 'src/lib/server',
    clientFiles: /^src\/(?!(?:.*\/)?server\/|.*[.+](?:server|remote)\.\w+$)/,
    aliases: { $lib: 'src/lib' },
    steps: [steps.svelteKitHook(major), steps.lazyBuild('vite build')],
    unfollowed: /\bfiles(?=:)/.exec(readConfig(root, 'svelte.config'))?.[0],
  };
}

function nuxtLayout(root: string, major: number): Layout {
  const config = readConfig(root, 'nuxt.config');
  const serverParent =
    Number(optionIn(config, 'compatibilityVersion') ?? major) < 4 ? (optionIn(config, 'srcDir') ?? '.') : '.';
  const serverFolder = posix.normalize(optionIn(config, 'serverDir') ?? `${serverParent}/server`);
  return {
    serverFolder,
    clientFiles: new RegExp(`^(?!${prefix(serverFolder)}|scripts/)`),
    aliases: { '~~': '.', '#server': serverFolder, '#shared': 'shared' },
    steps: [steps.nuxtPlugin(serverFolder), steps.lazyBuild('nuxt build')],
    unfollowed: firstComputed(config, 'srcDir', 'serverDir'),
  };
}

function astroLayout(root: string, major: number): Layout {
  return {
    clientFiles: /^src\/(?!(?:.*\/)?server\/|(?:pages|actions|middleware|fetch)[/.])/,
    steps: [major < 7 ? steps.ASTRO_START : steps.ASTRO_FETCH, steps.ASTRO_LAYOUT, steps.lazyBuild('astro build')],
    unfollowed: /\bsrcDir\b/.exec(readConfig(root, 'astro.config'))?.[0],
  };
}

function reactRouterLayout(root: string): Layout {
  const config = readConfig(root, 'react-router.config');
  const app = optionIn(config, 'appDirectory') ?? 'app';
  return {
    serverFolder: posix.join(app, '.server'),
    clientFiles: new RegExp(String.raw`^${prefix(app)}(?!.*\.server[/.])`),
    steps: [steps.reactRouterEntry(app), steps.reactRouterRoot(app), steps.lazyBuild('react-router build')],
    unfollowed: firstComputed(config, 'appDirectory'),
  };
}

/** Alone, with an index.html. It has no server, so its classes may be meant for the browser. */
export const VITE: Framework = { name: 'Vite', dependency: 'vite', steps: [steps.VITE_PLUGIN] };

const FRAMEWORKS: readonly Row[] = [
  { name: 'Next.js', dependency: 'next', majors: [14, 15, 16], buildRunsServer: true, layout: nextLayout },
  {
    name: 'SvelteKit',
    dependency: '@sveltejs/kit',
    majors: [2, 3],
    guardsServerFolder: true,
    buildRunsServer: true,
    layout: svelteKitLayout,
  },
  { name: 'Nuxt', dependency: 'nuxt', majors: [3, 4], layout: nuxtLayout },
  { name: 'Astro', dependency: 'astro', majors: [5, 6, 7], layout: astroLayout },
  {
    name: 'React Router',
    dependency: '@react-router/dev',
    majors: [7, 8],
    guardsServerFolder: true,
    layout: reactRouterLayout,
  },
];

function caveatOf({ name, majors }: Row, major: number, { unfollowed }: Layout): string | undefined {
  if (!majors.includes(major))
    return `${name} ${major} is not covered, so these lines may not work. They are for versions ${majors.join(', ')}.`;
  if (!unfollowed) return undefined;
  return `The folders that your ${unfollowed} option sets are not covered. These lines are for ${name}'s default ones, so adapt their paths.`;
}

export function frameworkOf(root: string): Framework | undefined {
  const row = FRAMEWORKS.find(({ dependency }) => dependsOn(root, dependency));
  // A server may have Vite only for its tests.
  if (!row) return dependsOn(root, VITE.dependency) && existsSync(join(root, 'index.html')) ? VITE : undefined;
  const major = majorOf(root, row.dependency) ?? row.majors.at(-1)!;
  const layout = row.layout(root, major);
  return { ...row, ...layout, caveat: caveatOf(row, major, layout) };
}

export function recipeOf({ name }: Framework): string {
  const anchor = name.toLowerCase().replace('.', '').replace(' ', '-');
  return `node_modules/objectified-environments/docs/frameworks.md#${anchor}`;
}

// Apps on earlier versions and in other folders, as they are before `objenv init`.
import { join } from 'node:path';
import { matrix, toolsFolder } from './install.mjs';
import { recipe, RECIPES } from './page.mjs';
import { filesUnder } from './served.mjs';

/** A fixture's files and the manual's component, with their paths changed by `move`. */
function filesOf(fixture, component, move = (path) => path) {
  const own = Object.entries(filesUnder(join(matrix, 'fixtures', fixture))).map(([path, text]) => [
    path.slice(1),
    text,
  ]);
  const shown = component ? [[component[1], recipe(component[0])[component[1]]]] : [];
  return Object.fromEntries([...own, ...shown].map(([path, text]) => [move(path), text]));
}

const BUNDLER = { module: 'preserve', target: 'es2022', strict: true, noEmit: true, skipLibCheck: true };

// `next build` checks the types itself.
const next = (set, fixture, path = '/') => ({
  name: `${set ?? 'next-newest'}-${fixture}`.replace('next-', 'nextjs-'),
  set,
  packages: ['next'],
  programs: { next: 'next/dist/bin/next' },
  files: () => ({
    ...filesOf(`nextjs-${fixture}`),
    'next.config.mjs': `export default {${set ? '' : ` turbopack: { root: ${JSON.stringify(toolsFolder)} } `}};\n`,
    'tsconfig.json': { compilerOptions: { ...BUNDLER, module: 'esnext', moduleResolution: 'bundler' } },
  }),
  start: 'next start --hostname 127.0.0.1',
  served: '.next/static',
  path,
});

const astro = (set, program) => ({
  name: `${set}-steps`,
  set,
  packages: ['astro', '@astrojs/node'],
  programs: { astro: program },
  files: () => ({
    ...filesOf('astro'),
    'src/layouts/Layout.astro':
      '---\n---\n<html lang="en"><head><meta charset="utf-8" /></head><body><slot /></body></html>\n',
    'tsconfig.json': { extends: 'astro/tsconfigs/strict', include: ['src'] },
  }),
  served: 'dist/client',
  typeChecked: '.',
});

/** Each runs on one of sets/, or else on the tools. With no `start`, a printed step must give that script. */
export const OLDER_APPS = [
  next('next-14', 'locale', '/en'),
  next('next-14', 'pages'),
  next('next-15', 'locale', '/en'),
  next('next-15', 'pages'),
  next(undefined, 'locale', '/en'),
  next(undefined, 'pages'),
  {
    name: 'sveltekit-2-steps',
    set: 'sveltekit-2',
    packages: ['@sveltejs/kit', '@sveltejs/adapter-node', 'svelte', 'vite'],
    programs: { vite: 'vite/bin/vite.js' },
    files: () => ({
      ...filesOf('sveltekit', [RECIPES.sveltekit, 'src/lib/ApiLink.svelte']),
      'svelte.config.js':
        "import adapter from '@sveltejs/adapter-node';\nexport default { kit: { adapter: adapter() } };",
      'vite.config.ts': "import { sveltekit } from '@sveltejs/kit/vite';\nexport default { plugins: [sveltekit()] };",
      'tsconfig.json': {
        extends: './.svelte-kit/tsconfig.json',
        compilerOptions: { strict: true, skipLibCheck: true },
      },
    }),
    start: 'node build/index.js',
    served: 'build/client',
    typeChecked: '.',
  },
  {
    name: 'nuxt-3-steps',
    set: 'nuxt-3',
    packages: ['nuxt'],
    programs: { nuxt: 'nuxt/bin/nuxt.mjs' },
    files: () => ({
      ...filesOf('nuxt', [RECIPES.nuxt, 'app/components/ApiLink.vue'], (path) =>
        path.replace(/^app\/|^(?=server\/)/, 'src/'),
      ),
      'nuxt.config.ts': "export default { srcDir: 'src/', devtools: { enabled: false } };",
      'tsconfig.json': { extends: './.nuxt/tsconfig.json' },
    }),
    start: 'node .output/server/index.mjs',
    served: '.output/public',
    typeChecked: '.nuxt/tsconfig.server.json',
  },
  astro('astro-5', 'astro/astro.js'),
  astro('astro-6', 'astro/bin/astro.mjs'),
  {
    name: 'react-router-7-steps',
    set: 'react-router-7',
    packages: ['@react-router/dev', '@react-router/node', 'react-router', 'react', 'react-dom', 'isbot', 'vite'],
    programs: { 'react-router': '@react-router/dev/bin.js', 'react-router-serve': '@react-router/serve/bin.js' },
    files: () => ({
      ...filesOf('react-router', undefined, (path) => path.replace(/^app\//, 'src/web/')),
      'src/web/root.tsx': recipe(RECIPES.reactRouter)['app/root.tsx'].replace(/^.*readPublicJson.*\n/gm, ''),
      'react-router.config.ts': "export default { appDirectory: 'src/web' };",
      'tsconfig.json': {
        compilerOptions: { ...BUNDLER, jsx: 'react-jsx' },
        include: ['src/web/root.tsx', 'src/web/home.tsx'],
      },
    }),
    start: 'react-router-serve build/server/index.js',
    served: 'build/client',
    typeChecked: '.',
  },
];

/** What a step's lines are fitted to. */
export interface Fit {
  /** The quoted specifier of the classes' index file. */
  readonly index: string;
  readonly isTypeScript: boolean;
}

/** To check the variables at start-up, to give pages their settings, or to let the build do without secrets. */
export type Purpose = 'start' | 'page' | 'build';

/** A few lines that the user adds to a file of their own. docs/frameworks.md shows each in its place. */
export interface Step {
  readonly purposes: readonly Purpose[];
  /** From the project's root. `.ts` stands for the project's language. */
  readonly file: string;
  /** How the file is made, if it must not start empty. */
  readonly madeBy?: string;
  /** Text that shows the step to be taken, wherever it is. */
  readonly sign?: RegExp;
  lines(fit: Fit): string;
}

export const VITE_PLUGIN_IMPORT = /['"]objectified-environments\/vite['"]/;

const IMPORT_SCRIPT = "import { publicScript } from 'objectified-environments/public';";
const IMPORT_JSON = "import { publicJson } from 'objectified-environments/public';";

function jsonElement(call: string): string {
  return `<script type="application/json" id="objenv" dangerouslySetInnerHTML={{ __html: ${call} }} />`;
}

export function lazyBuild(command: string): Step {
  const lines = (): string => `"build": "OBJENV_VALIDATE=lazy ${command}"`;
  return { purposes: ['build'], file: 'package.json', sign: /OBJENV_VALIDATE/, lines };
}

export const VITE_PLUGIN: Step = {
  purposes: ['page'],
  file: 'vite.config.ts',
  sign: VITE_PLUGIN_IMPORT,
  lines: () => `import { objenv } from 'objectified-environments/vite';
export default defineConfig({ plugins: [objenv()] });`,
};

export const NEXT_INSTRUMENTATION_HOOK: Step = {
  purposes: ['start'],
  file: 'next.config.mjs',
  sign: /\binstrumentationHook\b/,
  lines: () => `// In the configuration:
experimental: { instrumentationHook: true },`,
};

export const nextInstrumentation = (top: string): Step => ({
  purposes: ['start'],
  file: `${top}instrumentation.ts`,
  lines: ({ index, isTypeScript }) => `export async function register() {
  if (process.env.NEXT_RUNTIME === 'nodejs') {
    await import(${index}).catch((error${isTypeScript ? ': unknown' : ''}) => {
      console.error(error);
      process.exit(1);
    });
  }
}`,
});

const NEXT_DYNAMIC = "export const dynamic = 'force-dynamic';";
const NEXT_CONNECTION = `import { connection } from 'next/server';
// First in the layout, which must be async:
await connection();`;

export const nextRootLayout = (file: string, major: number): Step => ({
  purposes: ['page'],
  file,
  lines: ({ index }) => `${IMPORT_JSON}
import { objenv } from ${index};
${major < 15 ? NEXT_DYNAMIC : NEXT_CONNECTION}
// In <head>:
${jsonElement('publicJson(objenv)')}`,
});

export const nextPages = (folder: string): Step[] => [
  {
    purposes: ['page'],
    file: `${folder}/_document.tsx`,
    lines: ({ index }) => `${IMPORT_JSON}
import { objenv } from ${index};
// In <Head>:
${jsonElement('publicJson(objenv)')}`,
  },
  {
    purposes: ['page'],
    file: `${folder}/_app.tsx`,
    lines: () => `import NextApp from 'next/app';
// After App, or the pages would be prerendered:
App.getInitialProps = NextApp.getInitialProps;`,
  },
];

export const svelteKitHook = (major: number): Step => ({
  purposes: ['start', 'page'],
  file: 'src/hooks.server.ts',
  lines: ({ index, isTypeScript }) => `\
${isTypeScript ? `import type { Handle } from '@sveltejs/kit${major < 3 ? '' : '/hooks'}';\n` : ''}\
${IMPORT_SCRIPT}
import { objenv } from ${index};
export const handle${isTypeScript ? ': Handle' : ''} = ({ event, resolve }) =>
  resolve(event, { transformPageChunk: ({ html }) => html.replace('</head>', publicScript(objenv) + '</head>') });`,
});

export const nuxtPlugin = (serverFolder: string): Step => ({
  purposes: ['start', 'page'],
  file: `${serverFolder}/plugins/objenv.ts`,
  lines: ({ index }) => `${IMPORT_SCRIPT}
import { objenv } from ${index};
export default defineNitroPlugin((nitro) => {
  nitro.hooks.hook('render:html', ({ head }) => void head.push(publicScript(objenv)));
});`,
});

/** Before 7, Astro loads none of the app's code until the first request. */
export const ASTRO_START: Step = {
  purposes: ['start'],
  file: 'package.json',
  sign: /\bobjenv run\b/,
  lines: () => '"start": "objenv run -- node dist/server/entry.mjs"',
};

export const ASTRO_FETCH: Step = {
  purposes: ['start'],
  file: 'src/fetch.ts',
  lines: ({ index, isTypeScript }) => `// With an adapter and output: 'server'.
import { astro, FetchState } from 'astro/fetch';
import ${index};
export default { fetch: (request${isTypeScript ? ': Request' : ''}) => astro(new FetchState(request)) };`,
};

export const ASTRO_LAYOUT: Step = {
  purposes: ['page'],
  file: 'src/layouts/Layout.astro',
  lines: ({ index }) => `${IMPORT_SCRIPT}
import { objenv } from ${index};
// In <head>:
<Fragment set:html={publicScript(objenv)} />`,
};

export const reactRouterEntry = (app: string): Step => ({
  purposes: ['start'],
  file: `${app}/entry.server.tsx`,
  madeBy: 'react-router reveal entry.server',
  lines: ({ index }) => `import ${index};`,
});

export const reactRouterRoot = (app: string): Step => ({
  purposes: ['page'],
  file: `${app}/root.tsx`,
  lines: () => `import { readPublicJson } from 'objectified-environments/browser';
// In <head>:
${jsonElement('readPublicJson()')}`,
});

import { existsSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { findModule, portablePath, shown, type Project } from '../../project/locate';
import { USES_PUBLIC_JSON } from '../../public/mentions';
import { listSourceFiles } from '../extract/source-files';
import { isTypeScript, specifier, type Style } from './style';
import { frameworkOf, recipeOf, VITE, type Framework } from '../frameworks/frameworks';
import type { Purpose, Step } from '../frameworks/steps';

/** The texts of package.json and the app's own code, by their paths from the root. */
export type AppTexts = ReadonlyMap<string, string>;

export function readAppTexts({ root, directory }: Project): AppTexts {
  const paths = listSourceFiles([root], root, { includesTests: false, skippedFolder: directory });
  return new Map(
    [join(root, 'package.json'), ...paths].map((path) => [portablePath(root, path), readFileSync(path, 'utf8')]),
  );
}

export function mentions(texts: AppTexts, sign: RegExp): boolean {
  return [...texts.values()].some((text) => sign.test(text));
}

export const VITE_PLUGIN_IMPORT = /['"]objectified-environments\/vite['"]/;

/** The file that the project has for a step, in whichever language, or else the one to make. */
export function fileOf({ file }: Step, root: string, style: Style): string {
  // Next.js takes its routes from the root if they are there, and then ignores src/.
  const isFlat =
    frameworkOf(root)?.dependency === 'next' && ['app', 'pages'].some((top) => existsSync(join(root, top)));
  const path = join(root, isFlat ? file.replace(/^src\//, '') : file);
  const inJavaScript = path.replace(/\.ts(x?)$/, '.js$1');
  const existing = [path, inJavaScript].find((candidate) => existsSync(candidate));
  return existing ?? findModule('', path.replace(/\.tsx?$/, '')) ?? (isTypeScript(style) ? path : inJavaScript);
}

/** What makes a file one that runs at start-up: its name, or for a plugin, its folder. */
function roleOf(path: string): string {
  return /(?:^|\/)server\/plugins\//.test(path) ? 'plugin' : basename(path).replace(/\.\w+$/, '');
}

/** Judged by the text alone, and generously: the lines may have been adapted. */
export function isTaken(purpose: Purpose, framework: Framework, project: Project, texts: AppTexts): boolean {
  if (purpose === 'build') return mentions(texts, /OBJENV_VALIDATE/);
  if (purpose === 'page')
    return mentions(texts, USES_PUBLIC_JSON) || (framework === VITE && mentions(texts, VITE_PLUGIN_IMPORT));
  const roles = framework.steps.filter(({ purposes }) => purposes.includes('start')).map(({ file }) => roleOf(file));
  const signs = [`/${basename(project.directory)}`, 'objenv'];
  return [...texts].some(([path, text]) => roles.includes(roleOf(path)) && signs.some((sign) => text.includes(sign)));
}

/** The lines that the project's framework still needs, under the name of each one's file. */
export function remainingLines(project: Project, style: Style): string | undefined {
  const { root, directory } = project;
  const framework = frameworkOf(root);
  if (!framework) return undefined;
  const texts = readAppTexts(project);
  const blocks = framework.steps
    .filter(({ purposes }) => purposes.some((purpose) => !isTaken(purpose, framework, project, texts)))
    .map((step) => {
      const path = fileOf(step, root, style);
      const index = specifier(path, join(directory, `index${style.extension}`), style).replace(/\/index'$/, "'");
      const origin = step.madeBy && !existsSync(path) ? `, which "${step.madeBy}" writes` : '';
      const lines = step.lines({ index, isTypeScript: /\.m?tsx?$/.test(path) });
      return `In ${shown(path)}${origin}:\n${lines.replace(/^/gm, '  ')}`;
    });
  if (!blocks.length) return undefined;
  return [`${framework.name} needs these lines too. See ${recipeOf(framework)}.`, ...blocks].join('\n\n');
}

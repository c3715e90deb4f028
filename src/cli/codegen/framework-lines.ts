import { existsSync, readFileSync } from 'node:fs';
import { basename, join, posix } from 'node:path';
import { USES_PUBLIC_JSON } from '../../features/public/html';
import { findModule, portablePath, shown, type Project } from '../../project/locate';
import { listSourceFiles } from '../files/source-files';
import { frameworkOf, recipeOf } from '../frameworks/frameworks';
import type { Purpose, Step } from '../frameworks/steps';
import { isTypeScript, specifier, type Style } from './style';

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

/** The file that the project has for a step, in whichever language, or else the one to make. */
export function fileOf({ file }: Step, root: string, style: Style): string {
  const path = join(root, file);
  const inJavaScript = path.replace(/\.ts(x?)$/, '.js$1');
  const existing = [path, inJavaScript].find((candidate) => existsSync(candidate));
  return existing ?? findModule('', path.replace(/\.(?:tsx?|mjs)$/, '')) ?? (isTypeScript(style) ? path : inJavaScript);
}

/** Judged by the text alone, and generously: the lines may have been adapted. */
export function isTaken({ file, sign }: Step, purpose: Purpose, project: Project, texts: AppTexts): boolean {
  if (sign && mentions(texts, sign)) return true;
  if (purpose === 'page') return mentions(texts, USES_PUBLIC_JSON);
  if (sign) return false;
  const signs = [`/${basename(project.directory)}`, 'objenv'];
  return [...texts].some(([path, text]) => roleOf(path) === roleOf(file) && signs.some((each) => text.includes(each)));
}

/** What makes a file one that runs at start-up: its name, or for a plugin, its folder. */
function roleOf(path: string): string {
  return /^(?:.*\/)?plugins\//.exec(posix.normalize(path))?.[0] ?? basename(path).replace(/\.\w+$/, '');
}

/** The lines that the project's framework still needs, under the name of each one's file. */
export function remainingLines(project: Project, style: Style): string | undefined {
  const { root, directory } = project;
  const framework = frameworkOf(root);
  if (!framework) return undefined;
  const texts = readAppTexts(project);
  const blocks = framework.steps
    .filter((step) => step.purposes.some((purpose) => !isTaken(step, purpose, project, texts)))
    .map((step) => {
      const path = fileOf(step, root, style);
      const index = specifier(path, join(directory, `index${style.extension}`), style).replace(/\/index'$/, "'");
      const origin = step.madeBy && !existsSync(path) ? `, which "${step.madeBy}" writes` : '';
      const lines = step.lines({ index, isTypeScript: /\.m?tsx?$/.test(path) });
      return `In ${shown(path)}${origin}:\n${lines.replace(/^/gm, '  ')}`;
    });
  if (!blocks.length) return undefined;
  const heading = framework.caveat ?? `${framework.name} needs these lines too.`;
  return [`${heading} See ${recipeOf(framework)}.`, ...blocks].join('\n\n');
}

import { existsSync } from 'node:fs';
import { dirname, join, sep } from 'node:path';
import { dependsOn, portablePath, readManifest, type Project } from '../../../../project/locate';
import { isTypeScript, type Style } from '../../../codegen/style';
import { isTestPath } from '../../../files/source-files';
import { compilerOptions } from '../../../files/tsconfig';
import { frameworkOf } from '../../../frameworks/frameworks';
import { isTypeScriptFile } from '../../../syntax/tree';
import type { SourceFile } from '../reading/source-file';
import type { Reason } from '../reasons';
import type { Graph } from './graph';

const TEST_SETUP =
  /(?:^|\/)(?:(?:jest|vitest|mocha|tests?)[.-]?setup[\w.-]*|setup[.-]?(?:tests?|jest|vitest)[\w.-]*|test)\.\w+$|[.-]e2e\.\w+$|^cypress\//i;
const TOOL =
  /^[^/]+\.(?:config|conf)(?:\.\w+)?\.\w+$|(?:^|\/)(?:\.[^/]+|(?:knexfile|gulpfile|gruntfile|(?:webpack|rollup|vite|vitest|jest|playwright|babel|next)\.[\w.]*conf\w*)[\w.]*$)/i;
const NEXT_EDGE = /^(?:src\/)?(?:middleware|instrumentation)\.\w+$/;
const NEXT_BROWSER = /^(?:src\/)?(?:pages\/(?!api\/)|instrumentation-client\.)/;
const FRONT_ENDS = [
  'react-dom',
  'react-native',
  'preact',
  'vue',
  'svelte',
  'solid-js',
  '@angular/core',
  'vite',
  'webpack',
  'parcel',
];

export function isInside(folder: string, path: string): boolean {
  return path.startsWith(folder + sep);
}

/** What each of the project's files is for. */
export interface Roles {
  /** Everything but the classes and the tests. */
  readonly app: readonly SourceFile[];
  readonly tests: readonly SourceFile[];
  readonly tools: ReadonlySet<SourceFile>;
  /** Files whose reads must all stay. */
  readonly obstacles: ReadonlyMap<SourceFile, Reason>;
}

function packageFinder(root: string): (path: string) => boolean {
  const answers = new Map([[root, false]]);
  function isInOtherPackage(folder: string): boolean {
    if (!answers.has(folder))
      answers.set(folder, existsSync(join(folder, 'package.json')) || isInOtherPackage(dirname(folder)));
    return answers.get(folder)!;
  }
  return (path) => isInOtherPackage(dirname(path));
}

function browserEntries(files: readonly SourceFile[], root: string): SourceFile[] {
  const isNext = dependsOn(root, 'next');
  const isBundled = !isNext && dependsOn(root, ...FRONT_ENDS);
  const clientFiles = frameworkOf(root)?.clientFiles;
  return files.filter(({ path, text, directives, imports }) => {
    const name = portablePath(root, path);
    if (clientFiles) return clientFiles.test(name);
    if (directives.includes('use client') || /^(?:src\/)?(?:public|static|assets)\//.test(name)) return true;
    if (isNext) return NEXT_BROWSER.test(name);
    if (/\b(?:document\.(?:getElementById|querySelector|addEventListener)|window\.location)\b/.test(text)) return true;
    const drawsPages =
      /\.[jt]sx$/.test(name) ||
      imports.some(({ specifier }) => /^(?:react(?:-dom(?:\/client)?|-native)?|vue)$/.test(specifier));
    return isBundled && (drawsPages || /(?:^|\/)(?:client|frontend|browser|renderer)\//.test(name));
  });
}

function edgeEntries(files: readonly SourceFile[], root: string): SourceFile[] {
  if (!dependsOn(root, 'next')) return [];
  return files.filter(
    ({ path, text }) =>
      NEXT_EDGE.test(portablePath(root, path)) || /\bruntime\s*[=:]\s*['"](?:experimental-)?edge['"]/.test(text),
  );
}

/** Whether a file takes `import` where another takes `require`. */
export function usesImport({ path, head }: SourceFile, root: string): boolean {
  if (/\.[cm]?tsx?$|\.mjs$/.test(path) || head.hasModuleSyntax) return true;
  return !path.endsWith('.cjs') && readManifest(root).type === 'module';
}

export function runsAsModule({ extension }: Style, root: string): boolean {
  return extension.startsWith('.m') || (readManifest(root).type === 'module' && !extension.startsWith('.c'));
}

/** Whether a file could import classes that are written in this style. */
export function importTest({ root, directory }: Project, style: Style): (file: SourceFile) => boolean {
  const options = compilerOptions(root);
  const isModulePackage = readManifest(root).type === 'module';
  const classesAreModules = runsAsModule(style, root);
  return ({ path, head }) => {
    const isCommonJs = /\.c[jt]s$/.test(path) || (!isModulePackage && !/\.m[jt]s$/.test(path));
    if (classesAreModules && isCommonJs) return false;
    if (isTypeScriptFile(path)) return isTypeScript(style) || !!options?.allowJs;
    if (!isTypeScript(style)) return true;
    // Plain Node runs a script beside the sources, and cannot load TypeScript.
    const isCompiled = isInside(dirname(directory), path) || (head.hasModuleSyntax && !!options?.noEmit);
    return !!options?.allowJs && isCompiled && !/(?:^|\/)scripts\//.test(portablePath(root, path));
  };
}

export function findRoles(files: readonly SourceFile[], graph: Graph, project: Project, style: Style): Roles {
  const { root, directory } = project;
  const matching = (pattern: RegExp): SourceFile[] =>
    files.filter(({ path }) => pattern.test(portablePath(root, path)));
  const classes = new Set(files.filter(({ path }) => isInside(directory, path)));
  const tools = new Set(matching(TOOL));
  const tests = new Set([...files.filter(({ path }) => isTestPath(portablePath(root, path))), ...matching(TEST_SETUP)]);
  const others = files.filter((file) => !classes.has(file) && !tests.has(file));
  const isInOtherPackage = packageFinder(root);
  const canImport = importTest(project, style);
  const clientFiles = frameworkOf(root)?.clientFiles;
  // A server action stays on the server, whoever imports it. So does what a framework keeps there.
  const isServerOnly = ({ directives, path }: SourceFile): boolean =>
    directives.includes('use server') || (!!clientFiles && /(?:^|[/.])server[/.]/.test(portablePath(root, path)));

  const obstacles = new Map<SourceFile, Reason>();
  function bar(reason: Reason, barred: Iterable<SourceFile>): void {
    for (const file of barred) if (!obstacles.has(file)) obstacles.set(file, reason);
  }
  bar(
    'other-package',
    files.filter(({ path }) => isInOtherPackage(path)),
  );
  bar('tool', tools);
  bar('browser', graph.below(browserEntries(others, root), isServerOnly));
  bar('edge', graph.below(edgeEntries(others, root)));
  bar('cycle', graph.below(classes));
  bar(
    'language',
    files.filter((file) => !canImport(file)),
  );
  bar(
    'encoding',
    files.filter(({ encoding }) => encoding === 'other'),
  );
  bar(
    'name-taken',
    files.filter(
      (file) => file.hasOtherObjenv || (file.objenvFrom && !classes.has(graph.resolve(file, file.objenvFrom)!)),
    ),
  );
  return { app: others, tests: [...tests].filter((file) => !classes.has(file)), tools, obstacles };
}

import { existsSync, readdirSync } from 'node:fs';
import { dirname, extname, join } from 'node:path';
import { dependsOn, findModule, portablePath, readManifest, type Project } from '../../project/locate';
import { currentText } from '../files/planned-files';
import { compilerOptions } from '../files/tsconfig';
import { frameworkOf } from '../frameworks/frameworks';

/** How the project writes its modules. */
export interface Style {
  readonly extension: string;
  readonly usesRequire: boolean;
  /** What relative imports end in: the file's own extension, the compiled one, or nothing. */
  readonly ending: 'source' | 'compiled' | 'none';
}

export interface LanguageFlags {
  readonly js?: boolean;
  readonly ts?: boolean;
}

export function isTypeScript({ extension }: Style): boolean {
  return extension.endsWith('ts');
}

function hasTypeScript(root: string): boolean {
  const sources = [root, join(root, 'src')].flatMap((folder) => (existsSync(folder) ? readdirSync(folder) : []));
  if (sources.some((name) => name === 'tsconfig.json' || /(?<!\.d|\.config)\.[cm]?tsx?$/.test(name))) return true;
  if (sources.includes('jsconfig.json')) return false;
  // JavaScript projects install TypeScript too, for its checks.
  return (
    dependsOn(root, 'typescript', 'tsx', 'ts-node') && !sources.some((name) => /(?<!\.config)\.[cm]?jsx?$/.test(name))
  );
}

/** Whether a script has Node or Deno run a TypeScript file as it is. */
export function hasScriptForSources(root: string): boolean {
  const scripts = Object.values(readManifest(root).scripts ?? {}).join('\n');
  return /\bnode\s(?![^\n&|;]*(?:tsx|ts-node))[^\n&|;]*\.m?ts\b|\bdeno\s/.test(scripts);
}

function runsSources(root: string): boolean {
  const isRunByNode = hasScriptForSources(root);
  return [root, join(root, 'src')].some((folder) => {
    const names = existsSync(folder) ? readdirSync(folder) : [];
    const importsSource = (name: string): boolean =>
      /\.m?ts$/.test(name) && /from ['"]\.[^'"]*\.m?ts['"]/.test(currentText(join(folder, name))!);
    return isRunByNode || names.some((name) => /^deno\.jsonc?$/.test(name) || importsSource(name));
  });
}

function styleOfProject(root: string, { js, ts }: LanguageFlags): Style {
  const isModule = readManifest(root).type === 'module';
  if (js || (!ts && !hasTypeScript(root))) return { extension: '.js', usesRequire: !isModule, ending: 'source' };

  const options = compilerOptions(root);
  const typeScript = (ending: Style['ending'], extension = '.ts'): Style => ({ extension, usesRequire: false, ending });
  const followsNode = !!options?.module?.toLowerCase().startsWith('node');
  // Node strips types but converts no module, so in a CommonJS package only .mts files may have import and export.
  if (readManifest(root).type === 'commonjs' && hasScriptForSources(root)) return typeScript('source', '.mts');
  // Right for every bundler, whether or not the framework has generated its part of the tsconfig yet.
  if (frameworkOf(root) && !followsNode && !runsSources(root)) return typeScript('none');
  // A tsconfig that is added later would refuse .ts endings, so they need a sign that Node or Deno runs the files as they are.
  if (!options) return typeScript(runsSources(root) ? 'source' : 'compiled');
  const ending = options.allowImportingTsExtensions || options.rewriteRelativeImportExtensions ? 'source' : 'compiled';
  // `tsc --init` in a CommonJS package forbids import and export in .ts files, but not in .mts.
  if (followsNode && !isModule && options.verbatimModuleSyntax) return typeScript(ending, '.mts');
  return typeScript(ending === 'source' || (isModule && (followsNode || !options.noEmit)) ? ending : 'none');
}

/** Follows the files that are already in the folder, and otherwise the project's settings. */
export function detectStyle({ root, directory }: Project, flags: LanguageFlags = {}): Style {
  for (const path of ['index', 'registry'].flatMap((stem) => findModule(directory, stem) ?? [])) {
    const [, keyword, specifier] = /(from |require\()['"](\.\/[^'"]+)['"]/.exec(currentText(path)!) ?? [];
    if (!specifier) continue;
    const ending = !/\.[cm]?[jt]s$/.test(specifier)
      ? 'none'
      : extname(specifier) === extname(path)
        ? 'source'
        : 'compiled';
    return { extension: extname(path), usesRequire: keyword !== 'from ', ending };
  }
  const index = findModule(directory, 'index');
  return styleOfProject(root, index ? { js: index.endsWith('js'), ts: index.endsWith('ts') } : flags);
}

export function stringLiteral(text: string): string {
  return `'${JSON.stringify(text)
    .slice(1, -1)
    .replace(/\\"|\\\\|'/g, (found) => (found === "'" ? "\\'" : found === '\\"' ? '"' : found))}'`;
}

/** The quoted specifier by which one file imports another. */
export function specifier(from: string, to: string, { ending }: Style): string {
  const path = portablePath(dirname(from), to).replace(/^(?!\.\.\/)/, './');
  const compiled = path.replace(/ts$/, 'js');
  return stringLiteral(ending === 'source' ? path : ending === 'none' ? compiled.replace(/\.js$/, '') : compiled);
}

/** Our own generated ES module, as CommonJS if the style asks for that. */
export function inModuleSystem(code: string, { usesRequire }: Style): string {
  if (!usesRequire) return code;
  const exported: string[] = [];
  const body = code
    .replace(
      /^import (.+?) from ('.+');$/gm,
      (_, names: string, source: string) => `const ${names.replace(' as ', ': ')} = require(${source});`,
    )
    .replace(/^export (class|const) (\S+)/gm, (_, keyword: string, name: string) => {
      exported.push(name);
      return `${keyword} ${name}`;
    });
  return `${body}\nmodule.exports = { ${exported.join(', ')} };\n`;
}

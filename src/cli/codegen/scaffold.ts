import { join } from 'node:path';
import { findModule, type Project } from '../../project/locate';
import type { PlannedFile } from '../files/planned-files';
import { frameworkOf } from '../frameworks/frameworks';
import type { ClassModule } from '../syntax/class-module';
import { defaultParentName, findNamesake, newModule, planSubclass, templateFor } from './class-file';
import { inModuleSystem, specifier, type Style } from './style';

export const PARENTS = ['AppEnvironment', 'LocalEnvironment', 'ProductionEnvironment'];
export const STANDARD_ENVIRONMENTS = ['development', 'test', 'staging', 'production'];

/** Every class imports the root one, so this line there keeps them all out of client code. */
function clientGuard({ usesRequire }: Style): string {
  const entry = "'objectified-environments/server-only'";
  return `${usesRequire ? `require(${entry})` : `import ${entry}`}; // Fails the build if client code imports this.\n`;
}

/** A framework's recipe calls this method, so it is there from the start. */
function withPublicSettings(code: string): string {
  const method = '  // What the browser may see.\n  publicSettings() {\n    return {};\n  }\n';
  return code.replace(/\}\n$/, `\n${method}}\n`);
}

/** `template` is a path among the language's templates, whose last part names the file. */
export function planFromTemplate(
  { root, directory }: Project,
  template: string,
  style: Style,
  adapt = (code: string): string => code,
  values: Readonly<Record<string, string>> = {},
): PlannedFile {
  const pathOf = (name: string): string => findModule(directory, name) ?? join(directory, name + style.extension);
  const stem = template.split('/').at(-1)!;
  const path = pathOf(stem);
  const code = templateFor(template, style, values).replace(/'\.\/(\w+)\.js'/g, (_, name: string) =>
    specifier(path, pathOf(name), style),
  );
  if (stem !== 'AppEnvironment' || !frameworkOf(root)) return { path, content: inModuleSystem(adapt(code), style) };
  return { path, content: clientGuard(style) + inModuleSystem(withPublicSettings(adapt(code)), style) };
}

/** The one place where an index file is made, for `init` and `migrate` alike. `options` is code. */
export function planIndex(project: Project, style: Style, options?: string): PlannedFile {
  const withOptions = (code: string): string => code.replace('(registry)', () => `(registry, ${options})`);
  return planFromTemplate(project, 'index', style, options ? withOptions : undefined);
}

export function parentModule(name: string, path: string): ClassModule {
  return { level: 'environments', name, stem: name, path, isDefaultExport: false, isSelectable: false };
}

/** A class for each of the names that has none. They are added to `modules`. */
export function planEnvironments(
  project: Project,
  names: readonly string[],
  modules: ClassModule[],
  style: Style,
): PlannedFile[] {
  return names.flatMap((name) => {
    const module = newModule(project, 'environments', [name], style);
    if (findNamesake(modules, 'environments', module.name)) return [];
    const parent =
      findNamesake(modules, 'environments', defaultParentName(name)) ??
      findNamesake(modules, 'environments', 'AppEnvironment')!;
    modules.push(module);
    return [planSubclass(module, parent, style)];
  });
}

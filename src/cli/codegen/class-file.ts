import { dirname, extname, join } from 'node:path';
import { fold } from '../../core/base/names';
import { usageError } from '../../core/base/thrown';
import { indexKey, type Level } from '../../core/classes/registry';
import { profileOf } from '../../core/plan/profile';
import { className, hostPart } from '../../core/plan/select-class';
import { FOLDERS } from '../../project/class-files';
import type { Project } from '../../project/locate';
import { fillTemplate, type PlannedFile } from '../files/planned-files';
import type { ClassModule } from '../syntax/class-module';
import { importLine } from './registry-file';
import { inModuleSystem, isTypeScript, stringLiteral, type Style } from './style';

const COMMENTS: Readonly<Record<Level, string>> = {
  environments: 'Chosen when APP_ENV, or else NODE_ENV, has this name.',
  users: "Chosen for one user in one environment. Check it in, so that a setting's rename reaches it too.",
  hosts: 'Chosen on one host in one environment.',
  userHosts: 'Chosen for one user on one host in one environment.',
};
const MAX_NAME_BYTES = 200;

export function templateFor(stem: string, style: Style, values?: Readonly<Record<string, string>>): string {
  return fillTemplate(isTypeScript(style) ? `typescript/${stem}.ts` : `javascript/${stem}.js`, values);
}

/** A class file that is still to be written. Only letters and digits of `parts` reach its name. */
export function newModule({ directory }: Project, level: Level, parts: readonly string[], style: Style): ClassModule {
  // The ending "Environment" marks a shared parent. Matching ignores case, so the class can avoid it.
  const name = className(parts).replace(/Environment$/, level === 'environments' ? 'environment' : '$&');
  const isIdentifier = /^[\p{ID_Start}_]\p{ID_Continue}*$/u.test(name) && Buffer.byteLength(name) <= MAX_NAME_BYTES;
  if (
    !isIdentifier ||
    !parts.every(fold) ||
    fold(name) !== parts.map(fold).join('') ||
    /^(?:INDEX|REGISTRY|ENVIRONMENT)$/.test(fold(name))
  ) {
    throw usageError(
      `No class can be named after ${parts.map((part) => JSON.stringify(part)).join(' and ')}. Choose another name, with letters or digits in it.`,
    );
  }
  return {
    level,
    name,
    stem: name,
    path: join(directory, FOLDERS[level], name + style.extension),
    isDefaultExport: false,
    isSelectable: true,
    host: hostPart(level, parts),
  };
}

/** The module under another spelling of its name, if a class for another host has taken the usual one. */
export function withFreeName(
  module: ClassModule,
  parts: readonly string[],
  modules: readonly ClassModule[],
): ClassModule {
  // Some file systems ignore case.
  const isTaken = (name: string): boolean =>
    modules.some((other) => other.level === module.level && other.name.toLowerCase() === name.toLowerCase());
  if (module.host === undefined || !isTaken(module.name)) return module;
  let name = className(parts, '_');
  while (isTaken(name)) name += '_';
  return { ...module, name, stem: name, path: join(dirname(module.path), name + extname(module.path)) };
}

/** The class that the app would choose for these parts of a name. */
export function findMatch(
  modules: readonly ClassModule[],
  level: Level,
  parts: readonly string[],
): ClassModule | undefined {
  const name = parts.join('');
  const filedAs = (host: string | undefined): ClassModule | undefined =>
    modules.find((module) => module.level === level && indexKey(module.name, module.host) === indexKey(name, host));
  return filedAs(hostPart(level, parts)) ?? filedAs(undefined);
}

export function findNamesake(modules: readonly ClassModule[], level: Level, name: string): ClassModule | undefined {
  return modules.find((module) => module.level === level && fold(module.name) === fold(name));
}

export function defaultParentName(environment: string): string {
  return profileOf(environment).kind === 'deployed' ? 'ProductionEnvironment' : 'LocalEnvironment';
}

/** The static that a new class starts with, if it needs one. */
function staticLines({ host, variant }: ClassModule, parent: ClassModule, style: Style): string {
  const keywords = (inherited: string | undefined): string =>
    inherited !== undefined && isTypeScript(style) ? 'static override' : 'static';
  if (variant !== undefined)
    return `  // It is still ${parent.name} to rules and guards, and reads that environment's .env file below its own.\n  ${keywords(parent.variant)} variant = ${stringLiteral(variant)};\n\n`;
  if (host === undefined) return '';
  return `  // The class's name would also match other spellings.\n  ${keywords(parent.host)} onlyOnHost = ${stringLiteral(host)};\n\n`;
}

export function planSubclass(module: ClassModule, parent: ClassModule, style: Style): PlannedFile {
  const values = { Class: module.name, Parent: parent.name, comment: COMMENTS[module.level] };
  const code = templateFor('Subclass', style, values).replace(/^import .*/, () =>
    importLine(module.path, parent, style),
  );
  // The static last, so that nothing looks for code in the host's name.
  const content = inModuleSystem(code, style).replace(
    / extends .* \{\n/,
    (opening) => opening + staticLines(module, parent, style),
  );
  return { path: module.path, content };
}

import { join } from 'node:path';
import { usageError } from '../../errors/objenv-error';
import { fold } from '../../names/fold';
import { className } from '../../environment/candidates';
import { FOLDERS } from '../../node/class-files';
import type { Level } from '../../environment/registry';
import type { ClassModule } from '../classes/class-module';
import type { Project } from '../project/locate';
import { fillTemplate, type PlannedFile } from './files';
import { importLine } from './registry-file';
import { inModuleSystem, isTypeScript, type Style } from './style';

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
  };
}

export function findNamesake(modules: readonly ClassModule[], level: Level, name: string): ClassModule | undefined {
  return modules.find((module) => module.level === level && fold(module.name) === fold(name));
}

/** Environments that run on a developer's machine or in CI are local. Any other is held to production's rules. */
export function defaultParentName(environment: string): string {
  return /^(?:DEV|DEVELOPMENT|TEST|TESTING|LOCAL|CI|E2E)$/.test(fold(environment))
    ? 'LocalEnvironment'
    : 'ProductionEnvironment';
}

export function planSubclass(module: ClassModule, parent: ClassModule, style: Style): PlannedFile {
  const code = templateFor('Subclass', style, {
    Class: module.name,
    Parent: parent.name,
    comment: COMMENTS[module.level],
  });
  return {
    path: module.path,
    content: inModuleSystem(
      code.replace(/^import .*/, () => importLine(module.path, parent, style)),
      style,
    ),
  };
}

import { existsSync } from 'node:fs';
import type { Command } from 'commander';
import { didYouMean, kebabCase } from '../../../core/base/names';
import { usageError } from '../../../core/base/thrown';
import { LEVELS, type Level } from '../../../core/classes/registry';
import { accountName, candidateParts } from '../../../core/plan/select-class';
import { enterProject, shown, type Project } from '../../../project/locate';
import { loadApp } from '../../app/loading/load-app';
import type { SelectionFlags } from '../../app/loading/selection';
import { identityFor } from '../../app/plan-app';
import {
  defaultParentName,
  findMatch,
  findNamesake,
  newModule,
  planSubclass,
  withFreeName,
} from '../../codegen/class-file';
import { formatted } from '../../codegen/prettier';
import { catchUpRegistry, planRegistry } from '../../codegen/registry-file';
import { detectStyle } from '../../codegen/style';
import { writeFiles, type DryRunFlag } from '../../files/planned-files';
import { readClassModules, type ClassModule } from '../../syntax/class-module';
import { defineCommand, exitingWith, SELECTION } from '../../terminal/define-command';
import { print, printWarning } from '../../terminal/print';

async function addClass(
  project: Project,
  modules: readonly ClassModule[],
  level: Level,
  parts: readonly string[],
  parent: ClassModule,
  flags: DryRunFlag,
  variant?: string,
): Promise<number> {
  const style = detectStyle(project);
  const module = { ...withFreeName(newModule(project, level, parts, style), parts, modules), variant };
  const existing = findMatch(modules, level, parts);
  if (existing ? !existing.isSelectable : existsSync(module.path)) {
    throw usageError(
      `${shown((existing ?? module).path)} is in the way, and holds no class that can be chosen. Move it, or choose another name.`,
    );
  }
  const registry = planRegistry(project, existing ? modules : [...modules, module], style);
  if (existing) print(`${shown(existing.path)} already exists, and is kept as it is.`);
  writeFiles(await formatted(existing ? registry : [planSubclass(module, parent, style), ...registry]), flags);
  if (!flags.dryRun) await catchUpRegistry(project, style);
  return 0;
}

function namesAt(modules: readonly ClassModule[]): string[] {
  return modules.filter((module) => module.level === 'environments').map((module) => module.name);
}

function generateEnvironment(name: string, flags: DryRunFlag & { readonly extends?: string }): Promise<number> {
  const project = enterProject();
  const modules = readClassModules(project.directory);
  const parentName = flags.extends ?? defaultParentName(name);
  const parent = findNamesake(modules, 'environments', parentName);
  if (!parent)
    throw usageError(
      `There is no class ${parentName} to extend.${didYouMean(parentName, namesAt(modules))} Pass --extends with one of: ${namesAt(modules).join(', ')}.`,
    );
  return addClass(project, modules, 'environments', [name], parent, flags);
}

function environmentModule(modules: readonly ClassModule[], name: string): ClassModule {
  const environment = findNamesake(modules, 'environments', name);
  if (environment?.isSelectable) return environment;
  const known = namesAt(modules).map((other) => other.toLowerCase());
  throw usageError(
    `There is no class for the environment ${JSON.stringify(name)}.${didYouMean(name, known)} Create it with "objenv generate environment NAME".`,
  );
}

async function generateVariant(name: string, flags: DryRunFlag & { readonly environment: string }): Promise<number> {
  const project = enterProject();
  const modules = readClassModules(project.directory);
  const parent = environmentModule(modules, flags.environment);
  const variant = kebabCase(name);
  const parts = [parent.name, variant || name];
  const existing = findMatch(modules, 'environments', parts);
  const code = await addClass(project, modules, 'environments', parts, parent, flags, variant);
  if (existing && !existing.variant)
    printWarning(
      `${existing.name} is not a variant. Have it extend ${parent.name}, and add: static variant = '${variant}';`,
    );
  return code;
}

/** The accounts that images, development containers and cloud machines give to everyone. */
const SHARED_ACCOUNTS =
  'root node vscode codespace gitpod coder vagrant ubuntu ec2-user admin administrator user app'.split(' ');

async function generateOverride(
  level: Exclude<Level, 'environments'>,
  flags: DryRunFlag & SelectionFlags,
): Promise<number> {
  const project = enterProject();
  const modules = readClassModules(project.directory);
  const identity = identityFor(await loadApp(flags, project), flags);
  const known = (key: 'user' | 'host'): string => {
    const { value } = identity[key]();
    if (!value) throw usageError(`The ${key} is unknown. Pass --${key}.`);
    return value;
  };
  const name = identity.name.value;
  const user = level === 'hosts' ? [] : [accountName(known('user'))];
  // A laptop's suffix changes with the network it is on. A server's domain is part of what it is.
  const host = level === 'users' ? [] : [known('host').replace(/^([^.]+)\.(?:local|lan|home|localdomain)\.?$/i, '$1')];

  const environment = environmentModule(modules, name);
  const lowerLevels = LEVELS.slice(LEVELS.indexOf(level) + 1, -1);
  const outranked = lowerLevels.flatMap((lower) =>
    candidateParts(lower, identity).flatMap((parts) => findMatch(modules, lower, parts) ?? []),
  );
  // A user-host class takes over from the class that wins now. A host's class is for everyone, so it extends no user's.
  const parent = (level === 'userHosts' && outranked[0]) || environment;
  const code = await addClass(project, modules, level, [...user, ...host, name], parent, flags);
  if (level === 'users' && SHARED_ACCOUNTS.includes(user[0]!.toLowerCase()))
    printWarning(
      `Many people have the account ${user[0]}, and this class applies to them all. For one of your own, delete it, put OBJENV_USER=yourname in .env.local, and run this again.`,
    );
  for (const lost of outranked)
    if (lost !== parent) printWarning(`On that host it outranks ${lost.name}, whose overrides do not apply there.`);
  return code;
}

export function addGenerateEnvironment(parent: Command): void {
  defineCommand(parent, {
    usage: 'environment <name>',
    description: 'a class for another environment',
    sharedFlags: ['dryRun'],
    examples: ['objenv generate environment review --extends Staging'],
  })
    .alias('env')
    .option('--extends <class>', 'its parent (default: ProductionEnvironment)')
    .action(exitingWith(generateEnvironment));
}

export function addGenerateVariant(parent: Command): void {
  defineCommand(parent, {
    usage: 'variant <name>',
    description: 'a class for an environment in another place or form, such as a region',
    sharedFlags: ['dryRun'],
    examples: ['objenv generate variant eu -e production'],
  })
    .requiredOption('-e, --environment <name>', 'the environment that it is a variant of')
    .action(exitingWith(generateVariant));
}

const OVERRIDES = [
  { name: 'user', level: 'users', example: '--user john.doe' },
  { name: 'host', level: 'hosts', example: '--host web-01 -e production' },
  { name: 'user-host', level: 'userHosts', example: '--user joe --host laptop' },
] as const;

export function addGenerateOverrides(parent: Command): void {
  for (const { name, level, example } of OVERRIDES) {
    defineCommand(parent, {
      usage: name,
      description: `an override for one ${name.replace('-', ' on one ')}`,
      sharedFlags: [...SELECTION, 'dryRun'],
      examples: [`objenv generate ${name}`, `objenv generate ${name} ${example}`],
    }).action(exitingWith((flags: DryRunFlag & SelectionFlags) => generateOverride(level, flags)));
  }
}

import type { Command } from 'commander';
import { enterProject } from '../../project/locate';
import { readClassModules } from '../classes/class-module';
import { defineCommand, exitingWith } from '../define-command';
import { writeFiles, type DryRunFlag } from '../generate/files';
import { formatted } from '../generate/prettier';
import { catchUpRegistry, planRegistry } from '../generate/registry-file';
import { detectStyle } from '../generate/style';
import { print } from '../output/terminal';
import { inEachApp } from '../workspace/each-app';

async function sync(flags: DryRunFlag): Promise<number> {
  const project = enterProject();
  const files = planRegistry(project, readClassModules(project.directory), detectStyle(project));
  if (!files.length) print('The index file discovers its classes, so there is no registry to write.');
  writeFiles(await formatted(files), flags);
  if (!flags.dryRun) await catchUpRegistry(project, detectStyle(project));
  return 0;
}

export function addSync(parent: Command): void {
  defineCommand(parent, {
    usage: 'sync',
    description: 'rewrite the registry from the class files',
    sharedFlags: ['dryRun'],
    examples: ['objenv sync'],
  }).action(exitingWith((flags: DryRunFlag) => inEachApp(() => sync(flags))));
}

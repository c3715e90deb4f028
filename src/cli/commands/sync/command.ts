import type { Command } from 'commander';
import { enterProject } from '../../../project/locate';
import { inEachApp } from '../../app/each-app';
import { formatted } from '../../codegen/prettier';
import { catchUpRegistry, planRegistry } from '../../codegen/registry-file';
import { detectStyle } from '../../codegen/style';
import { writeFiles, type DryRunFlag } from '../../files/planned-files';
import { readClassModules } from '../../syntax/class-module';
import { defineCommand, exitingWith } from '../../terminal/define-command';
import { print } from '../../terminal/print';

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

import { Option, type Command } from 'commander';
import { defineCommand, exitingWith } from '../../terminal/define-command';
import { diffEnvironments } from './environments';
import type { DiffFlags } from './flags';
import { diffRevisions } from './revisions/diff-revisions';
import { serveRevision, WORKER_COMMAND } from './revisions/worker';

function diff(names: readonly string[], flags: DiffFlags): Promise<number> {
  const { base, values, timeout } = flags;
  const format = flags.json ? 'json' : flags.format;
  if (base === undefined) return diffEnvironments(names, flags, format);
  return diffRevisions({ revision: base, names, timeout: values ? timeout : undefined }, format);
}

export function addDiff(parent: Command): void {
  defineCommand(parent, {
    usage: 'diff [environments...]',
    description: 'show what differs between environments, or what a change does to each',
    sharedFlags: ['user', 'host', 'groups', 'values', 'timeout', 'json'],
    examples: [
      'objenv diff staging production',
      'objenv diff test staging production --format markdown',
      'objenv diff --base main',
    ],
  })
    .addOption(
      new Option(
        '--base <revision>',
        'compare the working tree with a tag, a commit, or its merge base with a branch',
      ).conflicts(['user', 'host', 'groups']),
    )
    .addOption(new Option('--format <format>', 'how to print').choices(['table', 'markdown', 'json']).default('table'))
    .action(exitingWith(diff));
  parent.command(WORKER_COMMAND, { hidden: true }).action(serveRevision);
}

import { basename, dirname, join, resolve } from 'node:path';
import { Option, type Command } from 'commander';
import { usageError } from '../../../core/base/thrown';
import { enterProject, portablePath, shown, startFolder, type Project } from '../../../project/locate';
import type { SelectionFlags } from '../../app/loading/selection';
import { git } from '../../files/git';
import { scriptedCommand } from '../../files/package-manager';
import { fillTemplate, writeFiles, type DryRunFlag, type PlannedFile } from '../../files/planned-files';
import { defineCommand, exitingWith, repeated, SELECTION } from '../../terminal/define-command';
import { printWarning } from '../../terminal/print';

interface ScriptFlags extends DryRunFlag, SelectionFlags {
  readonly heroku?: string;
  readonly kubernetes?: string[];
  readonly namespace?: string;
  readonly gitHook?: boolean;
  readonly output?: string;
}

/** Any kind of object but those that hold values themselves. */
const WORKLOAD = /^(?!(?:configmaps?|cm|secrets?)[./])[\w.-]+\//i;

function shellWord(text: string): string {
  return /^[\w./-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`;
}

function flag(name: string, value: string | undefined): string[] {
  return value === undefined ? [] : [name, value];
}

function checkFlags({ environment, user, host }: SelectionFlags, ...more: string[]): string {
  return [...flag('-e', environment), ...flag('--user', user), ...flag('--host', host), ...more]
    .map(shellWord)
    .join(' ');
}

function planDeployCheck({ root }: Project, flags: ScriptFlags): PlannedFile[] {
  const { heroku, kubernetes = [], namespace, environment = 'production' } = flags;
  const names = heroku === undefined ? kubernetes : [heroku];
  if (names.some((name) => !name.trim() || name.startsWith('-')))
    throw usageError('The name of an app or a resource cannot be blank or start with a dash.');
  const fetch =
    heroku === undefined
      ? ['kubectl', 'get', ...kubernetes, ...flag('--namespace', namespace), '-o', 'json']
      : ['heroku', 'config', '--json', '--app', heroku];
  const slug = [heroku === undefined ? 'kubernetes' : 'heroku', environment]
    .join('-')
    .toLowerCase()
    .replace(/[^a-z\d]+/g, '-');
  const path = flags.output ? resolve(startFolder, flags.output) : join(root, 'scripts', `check-${slug}.sh`);
  const values = {
    project: shellWord(portablePath(dirname(path), root)),
    command: scriptedCommand(root),
    fetch: fetch.map(shellWord).join(' '),
    get: ['kubectl', 'get', ...flag('--namespace', namespace)].map(shellWord).join(' '),
    resources: kubernetes.map(shellWord).join(' '),
    flags: checkFlags({ ...flags, environment }),
  };
  const template = kubernetes.some((name) => WORKLOAD.test(name)) ? 'workload-check' : 'deploy-check';
  return [{ path, content: fillTemplate(`scripts/${template}.sh`, values), isExecutable: true }];
}

function planGitHooks({ root }: Project, flags: ScriptFlags): PlannedFile[] {
  const hooks = git(root, 'rev-parse', '--git-path', 'hooks');
  if (hooks.status !== 0) throw usageError(`${root} is not in a git repository. Run "git init" first.`);
  // Git runs hooks at the top of the work tree.
  const project = shellWord(`./${git(root, 'rev-parse', '--show-prefix').output}`);
  const hooksFolder = resolve(root, hooks.output);
  // Husky 9 rewrites the folder that it points git at. It runs the files beside that folder, under sh -e.
  const isHusky = basename(hooksFolder) === '_';
  const content = fillTemplate('scripts/git-hook.sh', {
    project,
    command: scriptedCommand(root),
    flags: checkFlags(flags, '--quiet'),
    ending: isHusky ? ' || true' : '',
  });
  const folder = isHusky ? dirname(hooksFolder) : hooksFolder;
  return ['post-checkout', 'post-merge'].map((name) => ({ path: join(folder, name), content, isExecutable: true }));
}

function generateScript(flags: ScriptFlags): number {
  if ([flags.heroku, flags.kubernetes, flags.gitHook].filter((kind) => kind !== undefined).length !== 1) {
    throw usageError('Pass one of --heroku APP, --kubernetes RESOURCE and --git-hook.');
  }
  const project = enterProject();
  const kept = writeFiles(flags.gitHook ? planGitHooks(project, flags) : planDeployCheck(project, flags), flags);
  const fix = flags.gitHook
    ? `Add "${scriptedCommand(project.root)} check --quiet || true" to it.`
    : 'Delete it first, or pass --output.';
  for (const { path } of kept) printWarning(`${shown(path)} has other content, so it is kept. ${fix}`);
  return kept.length ? 1 : 0;
}

export function addGenerateScript(parent: Command): void {
  defineCommand(parent, {
    usage: 'script',
    description: 'a pre-deploy check (for production unless -e), or git hooks',
    sharedFlags: [...SELECTION, 'output', 'dryRun'],
    examples: [
      'objenv generate script --heroku shop',
      'objenv generate script --kubernetes deployment/shop',
      'objenv generate script --git-hook',
    ],
  })
    .option('--heroku <app>', "check a Heroku app's config")
    .option('--kubernetes <resource>', 'check a workload, a ConfigMap or a Secret; may repeat', repeated)
    .addOption(new Option('--namespace <name>', 'the Kubernetes namespace').conflicts(['heroku', 'gitHook']))
    .addOption(new Option('--git-hook', 'run "objenv check" after a checkout or merge').conflicts('output'))
    .action(exitingWith(generateScript));
}

import { statSync } from 'node:fs';
import { basename, dirname, resolve as resolvePath } from 'node:path';
import type { Command } from 'commander';
import { usageError } from '../../../core/base/thrown';
import type { Plan } from '../../../core/plan/plan';
import { answersTo } from '../../../core/plan/profile';
import { wouldStart, type Resolution } from '../../../core/plan/resolution';
import { describeFailures, startupError } from '../../../core/reporting/error-report';
import { isMasked } from '../../../core/secrets/secrecy';
import { envFileSource } from '../../../core/sources/dotenv/file';
import { cascadeFileName } from '../../../core/sources/file-search';
import type { KeyedValue } from '../../../core/sources/precedence';
import { placeOf } from '../../../core/sources/source';
import { readInputs } from '../../../core/start/read-inputs';
import { isFailed, type FailedResult, type VariableResult } from '../../../core/variables/evaluate';
import { shown } from '../../../project/locate';
import { loadApp, type App } from '../../app/loading/load-app';
import type { SelectionFlags } from '../../app/loading/selection';
import { planApp, resolveApp, resolveWithStores, type ClassResolution, type StoreFlags } from '../../app/plan-app';
import { appendLine } from '../../codegen/append-variable';
import { assignment } from '../../codegen/env-text';
import { git } from '../../files/git';
import { defineCommand, exitingWith, SELECTION } from '../../terminal/define-command';
import { paint, print, printJson, printWarning } from '../../terminal/print';
import { createPrompter, type Prompter } from './prompt';

const INTERRUPTED = 130;

/** Every local environment reads .env.local, so only development's values may go there. */
function localFileName({ profile, sources, isolated }: Plan): string {
  if (answersTo(profile, 'development') && profile.names.length === 1 && !isolated) return '.env.local';
  return cascadeFileName(
    sources.files.map(({ origin }) => basename(origin)),
    profile.name,
    '.local',
  );
}

function localFile(plan: Plan): string {
  const { options, sources } = plan;
  const name = localFileName(plan);
  const { envFiles, directory, inheritEnvFiles } = options;
  // An app that inherits keeps its own answers beside itself, where they outrank the farther files.
  const path = resolvePath((inheritEnvFiles ? undefined : sources.envFiles?.folder) ?? directory ?? '', name);
  const isRead = envFiles && envFiles !== 'app' ? envFiles.includes(path) : envFiles !== false && !!sources.search;
  if (!isRead)
    throw usageError(
      `With the options in its index file, the app does not read ${name}. Set the variables where it looks; "objenv check" lists them.`,
    );
  if (statSync(path, { throwIfNoEntry: false })?.isFile() === false)
    throw usageError(`${shown(path)} is not a regular file, so nothing can be added to it.`);
  return path;
}

/** Why a variable fails, in the words of the app's own report. */
function describeFailure(failed: FailedResult, resolution: Resolution): string {
  const lines = describeFailures(resolution, [failed])[0]!.message.split('\n');
  return lines.filter((line) => line !== failed.spec.description).join('\n  ');
}

/** Why the app would refuse this line, as a strict class does a placeholder, or a rule a value. */
function refusalOf(name: string, line: string, { plan, inputs }: ClassResolution): string | undefined {
  const sources = [envFileSource(line, 'your answer'), ...inputs.sources];
  const trial = resolveApp(plan, readInputs(plan, inputs.stored, { sources }));
  const failed = trial.results.filter(isFailed).find((result) => result.name === name);
  return failed && describeFailure(failed, trial);
}

/** The line to save, `false` for a skip, or `undefined` after an interrupt. */
async function askFor(
  result: VariableResult,
  resolution: ClassResolution,
  prompter: Prompter,
): Promise<string | false | undefined> {
  const { name, spec } = result;
  const isSecret = isMasked(result);
  print(`\n${paint('bold', name)}: ${spec.type.expected}`);
  if (spec.description) print(spec.description);
  print(
    paint(
      'dim',
      spec.example
        ? `Press Enter for ${spec.example}`
        : `Press Enter to ${spec.allowsEmpty ? 'leave it empty' : 'skip it'}.`,
    ),
  );
  for (;;) {
    const typed = await prompter.ask(isSecret ? '(hidden) > ' : '> ', isSecret);
    if (typed === undefined) return undefined;
    const answer = typed || spec.example || '';
    if (!answer && !spec.allowsEmpty) return false;
    const line = assignment(name, answer);
    const problem = line ? refusalOf(name, line, resolution) : 'That cannot be written to a .env file.';
    if (!problem) return line;
    print(paint('red', problem));
  }
}

function needsAnswer(result: VariableResult): result is FailedResult {
  return result.status === 'missing' || result.status === 'invalid';
}

/** Whether an entry would still decide a variable after a line is added to the file at `path`. */
function beatsNewLine({ key, raw }: KeyedValue, path: string): boolean {
  if (raw.kind !== 'assignment' || key.role !== 'own') return true;
  const file = resolvePath(raw.origin);
  return /\.env\..+\.local$/.test(file) && file !== path && dirname(file) === dirname(path);
}

async function askForAll(
  app: App,
  flags: SelectionFlags,
  first: ClassResolution,
): Promise<ClassResolution | undefined> {
  const path = localFile(first.plan);
  if (git(dirname(path), 'check-ignore', '--quiet', path).status === 1)
    printWarning(`git does not ignore ${shown(path)}. Add it to .gitignore before you commit.`);
  print(`Answers go to ${shown(path)}.`);
  const prompter = createPrompter();
  const asked = new Set<string>();
  function resolveAgain(): ClassResolution {
    const plan = planApp(app, flags);
    return resolveApp(plan, readInputs(plan, first.inputs.stored));
  }
  try {
    // An answer can make another variable required, so the list is made anew each time.
    for (let resolution = first; ; resolution = resolveAgain()) {
      const result = resolution.results.filter(needsAnswer).find(({ name }) => !asked.has(name));
      if (!result) return resolution;
      const { name, status } = result;
      asked.add(name);
      const winner = result.resolved ?? resolution.inputs.lookup.candidatesOf(name)[0];
      const current = winner?.raw;
      if (winner && beatsNewLine(winner, path)) {
        const fault = status === 'missing' ? 'blank' : 'not valid';
        printWarning(`${name} is ${fault} in ${placeOf(winner.raw)}, which outranks ${shown(path)}. Change it there.`);
        continue;
      }
      if (status === 'invalid') print(`\n${paint('red', describeFailure(result, resolution))}`);
      const line = await askFor(result, resolution, prompter);
      if (line === undefined) return undefined;
      if (!line) continue;
      appendLine(path, line);
      print(`${paint('green', 'saved')} in ${shown(path)}`);
      if (current && resolvePath(current.origin) === path)
        print(`It replaces ${placeOf(current)}, which you may delete.`);
    }
  } finally {
    prompter.close();
  }
}

async function setup(flags: StoreFlags & { readonly json?: boolean }): Promise<number> {
  const app = await loadApp(flags);
  let resolution: ClassResolution | undefined = await resolveWithStores(planApp(app, flags), flags);
  const hasQuestions = resolution.results.some(needsAnswer);
  const canAsk = process.stdin.isTTY && process.stdout.isTTY && !flags.json;
  if (hasQuestions && canAsk) {
    resolution = await askForAll(app, flags, resolution);
    if (!resolution) {
      print('Stopped. The answers so far are saved.');
      return INTERRUPTED;
    }
    print();
  }

  const { className } = resolution.plan;
  const ok = wouldStart(resolution);
  const { issues, message } = startupError(resolution);
  const inactive = resolution.results.filter(({ status }) => status === 'inactive');
  const skippedGroups = [...new Set(inactive.flatMap(({ spec }) => spec.groups ?? []))];
  const scope = skippedGroups.length ? ', outside the skipped groups' : '';
  if (flags.json) printJson({ ok, class: className, issues, skippedGroups });
  else if (ok) print(`${paint('green', 'ok')} ${className} has every variable it needs${scope}.`);
  else print(message + (hasQuestions && !canAsk ? '\nRun "objenv setup" in a terminal to be asked for them.' : ''));
  if (skippedGroups.length && !flags.json)
    print(
      `${paint('dim', 'skipped')} These groups are not active: ${skippedGroups.join(', ')}. Pass --groups '*' to set them up too.`,
    );
  return ok ? 0 : 1;
}

export function addSetup(parent: Command): void {
  defineCommand(parent, {
    usage: 'setup',
    description: 'ask for missing or invalid variables and save them locally',
    sharedFlags: [...SELECTION, 'groups', 'stores', 'json'],
    examples: ['objenv setup', 'objenv setup -e test'],
  }).action(exitingWith(setup));
}

import { statSync } from 'node:fs';
import { basename, dirname, resolve } from 'node:path';
import type { Command } from 'commander';
import { assess } from '../../environment/assess';
import type { Surroundings } from '../../environment/choosing/find-sources';
import { usageError } from '../../errors/thrown';
import { fold } from '../../names/fold';
import { shown } from '../../project/locate';
import { isHidden } from '../../secrets/secrecy';
import { cascadeFileName } from '../../sources/dotenv/cascade';
import { envFileSource } from '../../sources/dotenv/env-file';
import { objectSource } from '../../sources/object-source';
import { THE_PROCESS } from '../../sources/process';
import { placeOf, type Definition } from '../../sources/source';
import { isProblem, problemsOf, type Evaluation, type Outcome } from '../../variables/evaluate';
import { describeProblems, reportError } from '../../variables/report';
import { defineCommand, exitingWith, SELECTION } from '../define-command';
import { appendLine } from '../generate/append-variable';
import { assignment } from '../generate/env-text';
import { createPrompter, type Prompter } from '../output/prompt';
import { paint, print, printJson, printWarning } from '../output/terminal';
import { git } from '../project/git';
import { loadApp, type App } from '../project/load-app';
import type { SelectionFlags } from '../project/selection';
import { choiceFor, targetOf, targetWithStores, type StoreFlags, type Target } from '../project/target';

const INTERRUPTED = 130;

/** Every environment but test reads .env.local, so only development's values may go there. */
function localFileName({ name, sources, passedOver }: Surroundings): string {
  if (fold(name.value) === 'DEVELOPMENT' && !passedOver) return '.env.local';
  const existing = sources.filter(({ kind }) => kind === 'env-file').map(({ origin }) => basename(origin));
  return cascadeFileName(existing, name.value, '.local');
}

function localFile({ options }: App, { surroundings }: Target): string {
  const name = localFileName(surroundings);
  const { envFiles, directory, inheritEnvFiles } = options.sourcing;
  // An app that inherits keeps its own answers beside itself, where they outrank the farther files.
  const path = resolve((inheritEnvFiles ? undefined : surroundings.envFiles?.folder) ?? directory ?? '', name);
  const isRead =
    envFiles && envFiles !== 'app'
      ? envFiles.some((file) => resolve(directory ?? '', file) === path)
      : envFiles !== false && !!surroundings.search;
  if (!isRead)
    throw usageError(
      `With the options in its index file, the app does not read ${name}. Set the variables where it looks; "objenv check" lists them.`,
    );
  if (statSync(path, { throwIfNoEntry: false })?.isFile() === false)
    throw usageError(`${shown(path)} is not a regular file, so nothing can be added to it.`);
  return path;
}

/** In the words of the app's own report. */
function objectionTo(problem: Outcome, evaluation: Evaluation): string {
  const lines = describeProblems([problem], evaluation)[0]!.message.split('\n');
  return lines.filter((line) => line !== problem.spec.description).join('\n  ');
}

/** Why the app would refuse this line, as a strict class does a placeholder. */
function objection({ name, spec }: Outcome, line: string, { surroundings, evaluation }: Target): string | undefined {
  const contract = { ...evaluation.contract, specs: new Map([[name, spec]]) };
  const sources = [objectSource({}, THE_PROCESS), envFileSource(line, 'your answer')];
  const trial = assess({ contract, surroundings: { name: surroundings.name, sources } }).evaluation;
  const problem = trial.outcomes.find(isProblem);
  return problem && objectionTo(problem, trial);
}

/** The line to save, `false` for a skip, or nothing after an interrupt. */
async function askFor(outcome: Outcome, target: Target, prompter: Prompter): Promise<string | false | undefined> {
  const { name, spec } = outcome;
  const isSecret = isHidden(outcome);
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
    const problem = line ? objection(outcome, line, target) : 'That cannot be written to a .env file.';
    if (!problem) return line;
    print(paint('red', problem));
  }
}

function needsAnswer({ state }: Outcome): boolean {
  return state === 'missing' || state === 'invalid';
}

/** Whether a definition would still decide a variable after a line is added to the file at `path`. */
function beatsNewLine(definition: Definition, name: string, path: string): boolean {
  if (definition.kind !== 'assignment' || definition.name !== name) return true;
  const file = resolve(definition.origin);
  return /\.env\..+\.local$/.test(file) && file !== path && dirname(file) === dirname(path);
}

async function askForAll(app: App, flags: SelectionFlags, first: Target): Promise<Target | undefined> {
  const path = localFile(app, first);
  if (git(dirname(path), 'check-ignore', '--quiet', path).status === 1)
    printWarning(`git does not ignore ${shown(path)}. Add it to .gitignore before you commit.`);
  print(`Answers go to ${shown(path)}.`);
  const prompter = createPrompter();
  const stores = first.evaluation.sources.filter(({ kind }) => kind === 'store');
  const asked = new Set<string>();
  try {
    // An answer can make another variable required, so the list is made anew each time.
    for (let target = first; ; target = targetOf(choiceFor(app, flags), stores)) {
      const { evaluation } = target;
      const outcome = evaluation.outcomes.find((found) => needsAnswer(found) && !asked.has(found.name));
      if (!outcome) return target;
      const { name, state } = outcome;
      asked.add(name);
      const current = outcome.reading?.definition ?? evaluation.lookup.mentions(name)[0];
      if (current && beatsNewLine(current, name, path)) {
        const fault = state === 'missing' ? 'blank' : 'not valid';
        printWarning(`${name} is ${fault} in ${placeOf(current)}, which outranks ${shown(path)}. Change it there.`);
        continue;
      }
      if (state === 'invalid') print(`\n${paint('red', objectionTo(outcome, evaluation))}`);
      const line = await askFor(outcome, target, prompter);
      if (line === undefined) return undefined;
      if (!line) continue;
      appendLine(path, line);
      print(`${paint('green', 'saved')} in ${shown(path)}`);
      if (current && resolve(current.origin) === path) print(`It replaces ${placeOf(current)}, which you may delete.`);
    }
  } finally {
    prompter.close();
  }
}

async function setup(flags: StoreFlags & { readonly json?: boolean }): Promise<number> {
  const app = await loadApp(flags);
  let target: Target | undefined = await targetWithStores(choiceFor(app, flags), flags);
  const hasQuestions = target.evaluation.outcomes.some(needsAnswer);
  const canAsk = process.stdin.isTTY && process.stdout.isTTY && !flags.json;
  if (hasQuestions && canAsk) {
    target = await askForAll(app, flags, target);
    if (!target) {
      print('Stopped. The answers so far are saved.');
      return INTERRUPTED;
    }
    print();
  }

  const { entry, evaluation } = target;
  const problems = problemsOf(evaluation);
  if (flags.json) printJson({ ok: !problems.length, class: entry.key, issues: describeProblems(problems, evaluation) });
  else if (!problems.length) print(`${paint('green', 'ok')} ${entry.key} has every variable it needs.`);
  else
    print(
      reportError(problems, evaluation, entry.key).message +
        (hasQuestions && !canAsk ? '\nRun "objenv setup" in a terminal to be asked for them.' : ''),
    );
  return problems.length ? 1 : 0;
}

export function addSetup(parent: Command): void {
  defineCommand(parent, {
    usage: 'setup',
    description: 'ask for missing or invalid variables and save them locally',
    sharedFlags: [...SELECTION, 'groups', 'stores', 'json'],
    examples: ['objenv setup', 'objenv setup -e test'],
  }).action(exitingWith(setup));
}

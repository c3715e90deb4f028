import { statSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import type { Command } from 'commander';
import { usageError } from '../../errors/objenv-error';
import { fold } from '../../names/fold';
import { disk } from '../../platform';
import { isHidden } from '../../secrets/secrecy';
import { objectSource } from '../../sources/object-source';
import { placeOf } from '../../sources/source';
import { evaluate, isProblem, type Outcome } from '../../variables/evaluate';
import { describeProblems, reportError } from '../../variables/report';
import { defineCommand, exitingWith, SELECTION } from '../define-command';
import { appendLine } from '../generate/append-variable';
import { assignment } from '../generate/env-text';
import { createPrompter, type Prompter } from '../output/prompt';
import { paint, print, printJson, printWarning } from '../output/terminal';
import { git } from '../project/git';
import { loadApp, type App } from '../project/load-app';
import { shown } from '../project/locate';
import type { SelectionFlags } from '../project/selection';
import { findTarget, type Target } from '../project/target';

const INTERRUPTED = 130;

function localFile({ options }: App, { facts, surroundings }: Target): string {
  const name = fold(facts.name.value) === 'TEST' ? '.env.test.local' : '.env.local';
  const { envFiles, source, directory } = options.sourcing;
  const path = resolve(surroundings.envFiles?.folder ?? directory ?? '', name);
  const isRead = envFiles
    ? envFiles.some((file) => resolve(directory ?? '', file) === path)
    : envFiles !== false && (!source || directory !== undefined);
  if (!isRead)
    throw usageError(
      `With the options in its index file, the app does not read ${name}. Set the variables where it looks; "objenv check" lists them.`,
    );
  if (statSync(path, { throwIfNoEntry: false })?.isFile() === false)
    throw usageError(`${shown(path)} is not a regular file, so nothing can be added to it.`);
  return path;
}

/** Why an answer will not do, in the words of the app's own report. */
function objection({ name, spec }: Outcome, answer: string): string | undefined {
  const contract = { specs: new Map([[name, spec]]), groups: spec.groups ?? [] };
  const trial = evaluate(contract, [objectSource({ [name]: answer }, 'your answer')], disk);
  const [issue] = describeProblems(trial.outcomes.filter(isProblem), trial);
  return issue?.message
    .split('\n')
    .filter((line) => line !== spec.description)
    .join('\n  ');
}

/** The line to save, `false` for a skip, or nothing after an interrupt. */
async function askFor(outcome: Outcome, prompter: Prompter): Promise<string | false | undefined> {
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
    const problem = objection(outcome, answer) ?? (line ? undefined : 'That cannot be written to a .env file.');
    if (!problem) return line;
    print(paint('red', problem));
  }
}

async function askForMissing(app: App, flags: SelectionFlags, first: Target): Promise<Target | undefined> {
  const path = localFile(app, first);
  if (git(dirname(path), 'check-ignore', '--quiet', path).status === 1)
    printWarning(`git does not ignore ${shown(path)}. Add it to .gitignore before you commit.`);
  const { value: environment } = first.facts.name;
  if (!/^(?:DEVELOPMENT|TEST)$/.test(fold(environment)))
    printWarning(
      `Development reads ${shown(path)} too. Move values that are for ${environment} alone to .env.${environment}.local.`,
    );
  const prompter = createPrompter();
  const asked = new Set<string>();
  try {
    // An answer can make another variable required, so the list is made anew each time.
    for (let target = first; ; target = findTarget(app, flags)) {
      const outcome = target.evaluation.outcomes.find(({ name, state }) => state === 'missing' && !asked.has(name));
      if (!outcome) return target;
      asked.add(outcome.name);
      const blank = outcome.reading?.definition;
      if (
        blank &&
        (blank.kind !== 'assignment' || (/\.env\..+\.local$/.test(blank.origin) && resolve(blank.origin) !== path))
      ) {
        printWarning(
          `${outcome.name} is blank in ${placeOf(blank)}, which outranks ${shown(path)}. Remove it there first.`,
        );
        continue;
      }
      const line = await askFor(outcome, prompter);
      if (line === undefined) return undefined;
      if (!line) continue;
      appendLine(path, line);
      print(`${paint('green', 'saved')} in ${shown(path)}`);
    }
  } finally {
    prompter.close();
  }
}

async function setup(flags: SelectionFlags & { readonly json?: boolean }): Promise<number> {
  const app = await loadApp(flags);
  let target: Target | undefined = findTarget(app, flags);
  const hasMissing = target.evaluation.outcomes.some(({ state }) => state === 'missing');
  const canAsk = process.stdin.isTTY && process.stdout.isTTY && !flags.json;
  if (hasMissing && canAsk) {
    target = await askForMissing(app, flags, target);
    if (!target) {
      print('Stopped. The answers so far are saved.');
      return INTERRUPTED;
    }
    print();
  }

  const { entry, evaluation } = target;
  const problems = evaluation.outcomes.filter(isProblem);
  if (flags.json) printJson({ ok: !problems.length, class: entry.key, issues: describeProblems(problems, evaluation) });
  else if (!problems.length) print(`${paint('green', 'ok')} ${entry.key} has every variable it needs.`);
  else
    print(
      reportError(problems, evaluation, entry.key).message +
        (hasMissing && !canAsk ? '\nRun "objenv setup" in a terminal to be asked for the missing ones.' : ''),
    );
  return problems.length ? 1 : 0;
}

export function addSetup(parent: Command): void {
  defineCommand(parent, {
    usage: 'setup',
    description: 'ask for missing variables and save them locally',
    sharedFlags: [...SELECTION, 'groups', 'json'],
    examples: ['objenv setup', 'objenv setup -e test'],
  }).action(exitingWith(setup));
}

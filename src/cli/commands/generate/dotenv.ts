import { basename, join, resolve } from 'node:path';
import type { Command } from 'commander';
import { usageError } from '../../../core/base/thrown';
import { specsOfClass } from '../../../core/classes/class-info';
import type { Entry } from '../../../core/classes/registry';
import { DEFAULT_NAME } from '../../../core/plan/identity';
import { profileOf, type Profile } from '../../../core/plan/profile';
import { selectClass } from '../../../core/plan/select-class';
import { isMasked } from '../../../core/secrets/secrecy';
import type { Spec } from '../../../core/variables/spec';
import { shown, startFolder } from '../../../project/locate';
import { isRequired, publicDefault, withUnsetFacts } from '../../app/display';
import { inEachApp } from '../../app/each-app';
import { loadApp, type App } from '../../app/loading/load-app';
import type { SelectionFlags } from '../../app/loading/selection';
import { variableParts } from '../../app/members';
import { identityFor, NO_MACHINE } from '../../app/plan-app';
import { assignment, comment } from '../../codegen/env-text';
import { currentText, writeFiles, type DryRunFlag } from '../../files/planned-files';
import { defineCommand, exitingWith, SELECTION } from '../../terminal/define-command';
import { print } from '../../terminal/print';

interface DotenvFlags extends DryRunFlag, SelectionFlags {
  readonly check?: boolean;
  readonly output?: string;
}

interface Use {
  readonly profile: Profile;
  readonly spec: Spec;
  readonly part: string | undefined;
}

/** It names the file, so that a copy that someone has filled in is not taken for ours. */
function headerFor(path: string): string {
  return comment(
    `${basename(path)} is written by "objenv generate dotenv". Edit the environment classes, then run it again.`,
  );
}

function describeVariable(name: string, uses: readonly Use[], environmentCount: number): string {
  const required = uses.filter((use) => isRequired(use.spec));
  const { spec, part } = required[0] ?? uses[0]!;
  const isSecret = uses.some((use) => isMasked({ name, spec: use.spec }));
  // Where withDefaults() makes environments differ, the file is for a laptop.
  const onLaptop =
    uses.some((use) => use.spec.fallback?.isFromSubclass) &&
    uses.find(({ profile }) => profile.name === DEFAULT_NAME.value);
  const fallback = isSecret ? undefined : publicDefault(name, onLaptop ? onLaptop.spec : spec);
  // A secret's example stays in the comment, so that a copy of the file does not start with a made-up secret.
  const value = fallback ?? (isSecret ? undefined : spec.example) ?? '';
  const listed = (label: string, some: readonly Use[]): string | false =>
    some.length < environmentCount && `${label} ${some.map((use) => use.profile.name).join(', ')}.`;
  const facts = [
    `Expected: ${spec.type.expected}.`,
    isSecret && 'Secret.',
    required.length ? listed('Required in', required) || 'Required.' : listed('Used in', uses),
    spec.requiredWhen && 'Other values can make it required.',
    spec.groups && `Group: ${spec.groups.join(', ')}.`,
    spec.formerNames && `Formerly ${spec.formerNames.join(' or ')}.`,
    part && `From ${part}.`,
    spec.deprecation !== undefined && `Deprecated. ${spec.deprecation}`,
  ];
  const notes = [
    spec.description,
    facts.filter(Boolean).join(' '),
    spec.example && spec.example !== value && `Example: ${spec.example}`,
  ];
  const line = assignment(name, value) ?? assignment(name, '');
  // Every line is a comment, since a blank or an example in a copy of the file would hide a good value in .env.
  return comment([...notes.filter(Boolean), line ?? `${name}=`].join('\n'));
}

function exampleFile(entries: readonly Entry[], { index }: App, header: string): string {
  const uses = new Map<string, Use[]>();
  for (const entry of entries) {
    const parts = variableParts(entry);
    const profile = profileOf(entry.key, index.environments);
    for (const [name, spec] of specsOfClass(entry.Class)) {
      const use = { profile, spec: withUnsetFacts(spec), part: parts.get(name) };
      if (!spec.role) uses.set(name, [...(uses.get(name) ?? []), use]);
    }
  }
  return `${[header, ...Array.from(uses, ([name, found]) => describeVariable(name, found, entries.length))].join('\n\n')}\n`;
}

/** A file whose required lines are not commented out says the same, so it is not stale. */
function essenceOf(text: string | undefined): string | undefined {
  return text?.replace(/^# (?=[\w.-]+=)| Required\.(?= |$)/gm, '');
}

async function generateDotenv(flags: DotenvFlags): Promise<number> {
  const app = await loadApp(flags);
  // The file is checked in, so by default it must come out the same for everyone and in CI.
  const isForOne = (flags.environment ?? flags.user ?? flags.host) !== undefined;
  const entries = isForOne
    ? [selectClass(app.index, identityFor(app, flags, NO_MACHINE))]
    : [...app.index.environments.values()];
  const path = flags.output ? resolve(startFolder, flags.output) : join(app.root, '.env.example');
  const content = exampleFile(entries, app, headerFor(path));
  const current = currentText(path);
  const isUsersOwn = !!current?.trim() && !current.startsWith(headerFor(path));
  const refusal = `${shown(path)} was not written by this command, so it is kept. Move it away and run "objenv generate dotenv", or pass --output.`;

  if (flags.check) {
    const fault = isUsersOwn
      ? refusal
      : `${shown(path)} is ${current === undefined ? 'missing' : 'stale'}. Run "objenv generate dotenv".`;
    const isFresh = essenceOf(current) === essenceOf(content);
    print(isFresh ? `${shown(path)} is up to date.` : fault);
    return isFresh ? 0 : 1;
  }
  if (isUsersOwn) throw usageError(refusal);
  if (/^\.env$|\.local$/.test(basename(path)))
    throw usageError(
      `${shown(path)} is for real values, which the next run would erase. Write .env.example and copy it.`,
    );
  writeFiles([{ path, content, mayReplace: true }], flags);
  return 0;
}

export function addGenerateDotenv(parent: Command): void {
  defineCommand(parent, {
    usage: 'dotenv',
    description: '.env.example, from the declarations of every environment or of one',
    sharedFlags: [...SELECTION, 'output', 'dryRun'],
    examples: ['objenv generate dotenv', 'objenv generate dotenv --check'],
  })
    .option('--check', 'write nothing, and exit 1 if the file is stale')
    .action(exitingWith((flags: DotenvFlags) => inEachApp(() => generateDotenv(flags), { needsOne: !!flags.output })));
}

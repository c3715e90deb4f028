import { join, resolve } from 'node:path';
import { usageError } from '../../common/errors';
import { specsOfClass } from '../../environment/class-info';
import type { Entry } from '../../environment/registry';
import { chooseEntry } from '../../environment/resolve';
import { hideInUrls } from '../../variables/mask';
import { isHidden } from '../../variables/secrets';
import { defaultText, type Spec } from '../../variables/spec';
import { assignment, comment } from '../generate/env-text';
import { currentText, writeFiles, type DryRunFlag } from '../generate/files';
import { print } from '../output/terminal';
import { loadApp } from '../project/load-app';
import { shown, startFolder } from '../project/locate';
import { factsFor, NO_MACHINE, type SelectionFlags } from '../project/target';

export interface DotenvFlags extends DryRunFlag, SelectionFlags {
  readonly check?: boolean;
  readonly output?: string;
}

interface Use {
  readonly environment: string;
  readonly spec: Spec;
}

const HEADER = '# Written by "objenv generate dotenv" from the environment classes. Edit those, then run it again.';

function isRequired({ spec }: Use): boolean {
  return !spec.isOptional && !spec.fallback;
}

function describeVariable(name: string, uses: readonly Use[], environmentCount: number): string {
  const required = uses.filter(isRequired);
  const { spec } = required[0] ?? uses[0]!;
  const isSecret = uses.some((use) => isHidden({ name, spec: use.spec }));
  const fallback = isSecret ? undefined : defaultText(spec);
  // A secret's example stays in the comment, so that a copy of the file does not start with a made-up secret.
  const value = (fallback !== undefined && hideInUrls(fallback) === fallback ? fallback : undefined) ?? (isSecret ? undefined : spec.example) ?? '';
  const listed = (label: string, some: readonly Use[]): string | false => some.length < environmentCount && `${label} ${some.map((use) => use.environment).join(', ')}.`;
  const facts = [
    `Expected: ${spec.type.expected}.`,
    isSecret && 'Secret.',
    required.length ? listed('Required in', required) : listed('Used in', uses),
    spec.requiredWhen && 'Other values can make it required.',
    spec.groups && `Group: ${spec.groups.join(', ')}.`,
    spec.deprecation !== undefined && `Deprecated. ${spec.deprecation}`,
  ];
  const notes = [spec.description, facts.filter(Boolean).join(' '), spec.example && spec.example !== value && `Example: ${spec.example}`];
  const line = assignment(name, value) ?? assignment(name, '');
  return [comment(notes.filter(Boolean).join('\n')), line && required.length ? line : comment(line ?? `${name}=`)].join('\n');
}

function exampleFile(entries: readonly Entry[]): string {
  const uses = new Map<string, Use[]>();
  for (const { key, Class } of entries) {
    for (const [name, spec] of specsOfClass(Class)) {
      if (!spec.role) uses.set(name, [...(uses.get(name) ?? []), { environment: key.toLowerCase(), spec }]);
    }
  }
  return `${[HEADER, ...Array.from(uses, ([name, found]) => describeVariable(name, found, entries.length))].join('\n\n')}\n`;
}

export async function generateDotenv(flags: DotenvFlags): Promise<number> {
  const app = await loadApp();
  // The file is checked in, so by default it must come out the same for everyone and in CI.
  const isForOne = (flags.environment ?? flags.user ?? flags.host) !== undefined;
  const entries = isForOne ? [chooseEntry(app.index, factsFor(app, flags, NO_MACHINE).facts)] : [...app.index.environments.values()];
  const path = flags.output ? resolve(startFolder, flags.output) : join(app.root, '.env.example');
  const content = exampleFile(entries);
  const current = currentText(path);

  if (flags.check) {
    print(current === content ? `${shown(path)} is up to date.` : `${shown(path)} is ${current === undefined ? 'missing' : 'stale'}. Run "objenv generate dotenv".`);
    return current === content ? 0 : 1;
  }
  if (current?.trim() && !current.startsWith(HEADER)) throw usageError(`${shown(path)} was not written by this command, so it is kept. Move it away, or pass --output.`);
  writeFiles([{ path, content, mayReplace: true }], flags);
  return 0;
}

import type { Command } from 'commander';
import osName from 'os-name';
import { attempt } from '../../../core/base/thrown';
import { isLibraryClass, namedLineage, ownInfo } from '../../../core/classes/class-info';
import { entriesOf, LEVELS, type Entry, type EnvironmentClass } from '../../../core/classes/registry';
import { profileOf } from '../../../core/plan/profile';
import { filesRead } from '../../../core/plan/resolution';
import { candidateParts, className, entryFor, findEntry, missingError } from '../../../core/plan/select-class';
import type { Detected } from '../../../core/sources/control-variables';
import { unreadLines } from '../../app/isolation';
import { enterRunnableProject } from '../../app/loading/compiled';
import { loadApp, type App } from '../../app/loading/load-app';
import type { SelectionFlags } from '../../app/loading/selection';
import { identityFor, NO_MACHINE, planApp, resolveApp } from '../../app/plan-app';
import { defineCommand, exitingWith, SELECTION } from '../../terminal/define-command';
import { paint, print, printJson } from '../../terminal/print';

interface TreeNode {
  readonly name: string;
  chosen: boolean;
  /** The parts that it includes, if any. */
  readonly parts?: string[];
  /** A variant's name, and the .env files that it reads. */
  readonly variant?: { readonly name: string; readonly files: string[] } | undefined;
  readonly children: TreeNode[];
}

function describeVariant(Class: object, app: App): TreeNode['variant'] {
  const entry = [...app.index.environments.values()].find((other) => other.Class === Class);
  const profile = entry && profileOf(entry.key, app.index.environments);
  if (!profile || profile.names.length === 1) return undefined;
  const files = attempt(() => planApp(app, { environment: profile.name }, NO_MACHINE).sources.files) ?? [];
  return { name: profile.name, files: files.map(({ origin }) => origin) };
}

function withOrigin<Value>({ value, origin }: Detected<Value>): { value: Value; from: string } {
  return { value, from: origin };
}

function buildTree(entries: readonly Entry[], winner: Entry | undefined, app: App): TreeNode[] {
  const roots: TreeNode[] = [];
  const nodes = new Map<EnvironmentClass, TreeNode>();
  for (const entry of entries) {
    let siblings = roots;
    let parts = new Set<string>();
    for (const { Class, owner } of namedLineage(entry.Class, entry.key)) {
      const { part, original } = ownInfo(Class) ?? {};
      if (original) parts.add(part!);
      if ((part || !Class.name || isLibraryClass(Class)) && Class !== entry.Class) continue;
      let node = nodes.get(Class);
      if (!node) {
        node = {
          name: owner,
          chosen: Class === winner?.Class,
          ...(parts.size && { parts: [...parts] }),
          variant: describeVariant(Class, app),
          children: [],
        };
        nodes.set(Class, node);
        siblings.push(node);
      }
      siblings = node.children;
      parts = new Set();
    }
  }
  return roots;
}

function drawTree(nodes: readonly TreeNode[], indent?: string): string[] {
  return nodes.flatMap(({ name: own, chosen, parts, variant, children }, index) => {
    const notes = [
      parts && `includes ${parts.join(', ')}`,
      variant && `variant ${variant.name}, reads ${variant.files.join(', ') || 'no file'}`,
    ].filter(Boolean);
    const name = notes.length ? `${own} (${notes.join('; ')})` : own;
    const isLast = index === nodes.length - 1;
    const [branch, below] =
      indent === undefined ? ['', ''] : [indent + (isLast ? '└─ ' : '├─ '), indent + (isLast ? '   ' : '│  ')];
    return [branch + (chosen ? paint('green', `${name}  ← chosen`) : name), ...drawTree(children, below)];
  });
}

async function about(flags: SelectionFlags & { readonly json?: boolean }): Promise<number> {
  const app = await loadApp(flags, enterRunnableProject(flags.dir));
  const identity = identityFor(app, flags);
  const winner = findEntry(app.index, identity);
  const candidates = LEVELS.flatMap((level) =>
    candidateParts(level, identity).map((parts) => {
      const entry = entryFor(app.index, level, parts);
      return { level, name: entry?.key ?? className(parts), exists: !!entry, chosen: !!entry && entry === winner };
    }),
  );
  // A start that would fail for another reason, such as an unknown group, still has a class to show.
  const resolution = winner && attempt(() => resolveApp(planApp(app, flags)));
  const report = {
    class: winner?.key ?? null,
    name: withOrigin(identity.name),
    user: withOrigin(identity.user()),
    host: withOrigin(identity.host()),
    files: resolution ? filesRead(resolution) : [],
    unread: resolution ? unreadLines(resolution) : [],
    candidates,
    tree: buildTree(
      entriesOf(app.index).sort((a, b) => LEVELS.indexOf(b.level) - LEVELS.indexOf(a.level)),
      winner,
      app,
    ),
    node: process.version,
    os: osName(),
    error: winner ? undefined : missingError(app.index, identity).message,
  };

  if (flags.json) {
    printJson(report);
  } else {
    print(drawTree(report.tree).join('\n'));
    print(`\n${paint('bold', 'Candidates, most specific first')}`);
    const width = Math.max(...candidates.map(({ name }) => name.length));
    for (const { level, name, exists, chosen } of candidates)
      print(
        `  ${level.padEnd(12)}  ${name.padEnd(width)}  ${chosen ? paint('green', 'chosen') : exists ? 'outranked' : paint('dim', 'no such class')}`,
      );
    print();
    for (const [label, { value, from }] of [
      ['Name', report.name],
      ['User', report.user],
      ['Host', report.host],
    ] as const)
      print(`${label}    ${value ?? 'unknown'} ${paint('dim', `(from ${from})`)}`);
    print(`Files   ${report.files.join(', ') || 'none'}\nNode    ${report.node}\nSystem  ${report.os}`);
    for (const line of report.unread) print(`\n${line}`);
    if (report.error) print(`\n${paint('red', report.error)}`);
  }
  return winner ? 0 : 1;
}

export function addAbout(parent: Command): void {
  defineCommand(parent, {
    usage: 'about',
    description: 'show which class is chosen, and why',
    sharedFlags: [...SELECTION, 'dir', 'json'],
    examples: ['objenv about', 'objenv about -e production --host web-01'],
  }).action(exitingWith(about));
}

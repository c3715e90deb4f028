import type { Reason } from '../reasons';
import type { SourceFile } from '../scan/scan-file';
import type { Usage } from '../scan/usage';
import type { Survey } from '../survey/survey';
import { obstacleFinder } from './obstacles';
import { settingMaker, type Setting } from './settings';
import { moveVariable, type Evidence, type FreeRead, type MovedVariable } from './variables';

export interface LeftRead {
  readonly file: SourceFile;
  readonly usage: Usage;
  readonly reason: Reason;
}

export interface Decisions {
  readonly variables: readonly MovedVariable[];
  readonly settings: readonly Setting[];
  readonly left: readonly LeftRead[];
}

export function groupBy<Item, Key>(items: Iterable<Item>, keyOf: (item: Item) => Key): Map<Key, Item[]> {
  const groups = new Map<Key, Item[]>();
  for (const item of items) {
    const key = keyOf(item);
    if (groups.has(key)) groups.get(key)!.push(item);
    else groups.set(key, [item]);
  }
  return groups;
}

function evidenceFinder({ values, roles, files }: Survey): (name: string) => Evidence {
  const valuesByName = groupBy(values, ({ name }) => name);
  const writesByName = groupBy(
    [...roles.tests, ...roles.tools].flatMap(({ writes }) => writes),
    ({ name }) => name,
  );
  const readNames = new Set(files.flatMap(({ usages }) => usages.map(({ read }) => read.name)));
  const settingAnyName = roles.tests.filter(({ writes }) => writes.some(({ name }) => name === undefined));
  return (name) => {
    const assigned = (writesByName.get(name) ?? []).map(({ value }) => value);
    const texts = [...(valuesByName.get(name) ?? []), ...assigned.filter((value) => value.kind === 'text')];
    // A test may give it anything, if the value or the name is known only at run time.
    const isOpen =
      assigned.some(({ kind }) => kind === 'unknown') || settingAnyName.some(({ text }) => text.includes(name));
    return {
      inputs: [...new Set([...texts.map(({ text }) => text), ...(isOpen ? ['', 'any text'] : [])])],
      hasFileTwin: valuesByName.has(`${name}_FILE`) || readNames.has(`${name}_FILE`),
    };
  };
}

/** TypeScript narrows one read by another, so in its files the reads of a name move together or not at all. */
function sharedObstacle(file: SourceFile, name: string): Reason | undefined {
  if (!/\.[cm]?tsx?$/.test(file.path)) return undefined;
  const shapes = file.usages.filter(({ read }) => read.name === name).map(({ shape }) => shape);
  return shapes.filter((shape) => shape.kind === 'fixed').find(({ reason }) => reason !== 'presence')?.reason;
}

export function decide(survey: Survey): Decisions {
  const obstacleTo = obstacleFinder(survey);
  const settingFor = settingMaker(survey);
  const free: FreeRead[] = [];
  const settings: Setting[] = [];
  const left: LeftRead[] = [];

  for (const file of survey.roles.app) {
    for (const usage of file.usages) {
      const { shape } = usage;
      const leave = (reason: Reason): void => void left.push({ file, usage, reason });
      if (shape.kind === 'fixed') {
        leave(survey.roles.obstacles.get(file) ?? shape.reason);
      } else if (shape.kind === 'choice') {
        const setting = obstacleTo(file, usage) ? undefined : settingFor(file, shape);
        if (setting) settings.push(setting);
        else leave(survey.roles.obstacles.get(file) ?? 'branch');
      } else {
        const reason = obstacleTo(file, usage) ?? sharedObstacle(file, shape.name);
        if (reason) leave(reason);
        else free.push({ file, usage, variable: shape });
      }
    }
  }

  const evidenceOf = evidenceFinder(survey);
  const variables = [...groupBy(free, ({ variable }) => variable.name)].flatMap(([name, reads]) => {
    const moved = moveVariable(name, reads, evidenceOf(name), survey);
    if (!moved) for (const { file, usage } of reads) left.push({ file, usage, reason: 'declared' });
    return moved ?? [];
  });
  return { variables: variables.sort((a, b) => (a.name < b.name ? -1 : 1)), settings, left };
}

import { isDeepStrictEqual } from 'node:util';
import { Option, type Command } from 'commander';
import { knownSecrets } from '../../reporting/held-values';
import { redactor } from '../../reporting/redact';
import { MASK, type Redact } from '../../secrets/secrecy';
import { usageError } from '../../util/thrown';
import type { Spec } from '../../variables/spec';
import { declarationText, settingLabel, sourceText } from '../classes/display';
import { catalogClasses, variableOwners, type ClassCatalog, type Member } from '../classes/members';
import { rulesOf } from '../classes/rules';
import { callSettings, type SettingValue } from '../classes/setting-values';
import { defineCommand, exitingWith } from '../define-command';
import { markdownTable, table, type Row } from '../output/table';
import { print, printJson } from '../output/terminal';
import { loadApp } from '../project/load-app';
import { NO_MACHINE, planApp, resolveApp, type ClassResolution } from '../project/plan-app';
import type { SelectionFlags } from '../project/selection';

interface DiffFlags extends SelectionFlags {
  readonly json?: boolean;
  readonly format: 'table' | 'markdown' | 'json';
  readonly values?: boolean;
  readonly timeout: number;
}

interface Side {
  readonly resolution: ClassResolution;
  readonly members: ReadonlyMap<string, Member>;
  readonly values: ReadonlyMap<string, SettingValue> | undefined;
}

interface Difference {
  readonly name: string;
  readonly label: string;
  readonly description: string | undefined;
  /** Null where a side does not have it. */
  readonly sides: readonly ({
    readonly class: string | undefined;
    readonly source: string;
    readonly status?: string | undefined;
    readonly value?: string | undefined;
  } | null)[];
}

function allSame<Item>(items: readonly (Item | undefined)[], isSame: (a: Item, b: Item) => boolean): boolean {
  const [first] = items;
  return items.every((item) => first !== undefined && item !== undefined && isSame(first, item));
}

function isSameMember(a: Member, b: Member): boolean {
  return (
    a.Class === b.Class || (a.isGuard && b.isGuard) || (a.kind === b.kind && a.source === b.source && a.isSelfContained)
  );
}

/** Wording does not count. A schema cannot be looked into, so it equals only itself. */
function isSameSpec(a: Spec, b: Spec): boolean {
  const essence = (spec: Spec): unknown => [
    declarationText('', spec),
    spec.fallback?.value,
    String(spec.requiredWhen),
    spec.steps.map(({ run }) => String(run)),
    spec.type.parts?.map(essence),
    spec.type.schema?.validate,
  ];
  return isDeepStrictEqual(essence(a), essence(b));
}

function settingDifferences(sides: readonly Side[], redact: Redact): Difference[] {
  return [...new Set(sides.flatMap((side) => [...side.members.keys()]))].flatMap((name) => {
    const members = sides.map((side) => side.members.get(name));
    const values = sides.map((side) => side.values?.get(name));
    const wasCalled = values.some((value) => value && value.status !== 'skipped');
    // Two failures say nothing of the values, so they are shown.
    const isSame = wasCalled
      ? allSame(values, (a, b) => a.status === 'returned' && b.status === 'returned' && isDeepStrictEqual(a.raw, b.raw))
      : allSame(members, isSameMember);
    const present = members.filter((member) => !!member);
    // What only one side marks as secret is as secret on the others.
    const secret = present.some((member) => member.secret);
    if (isSame || (!present.some((member) => member.isPublic) && present.length < sides.length)) return [];
    const cells = members.map((member, index) =>
      member
        ? {
            class: member.owner,
            source: sourceText({ ...member, secret }, redact),
            status: values[index]?.status,
            value: secret && values[index]?.status === 'returned' ? MASK : values[index]?.text,
          }
        : null,
    );
    return [
      {
        name,
        label: settingLabel(present[0]!),
        description: present.find((member) => member.description)?.description,
        sides: cells,
      },
    ];
  });
}

function variableDifferences(sides: readonly Side[]): Difference[] {
  const owners = sides.map(({ resolution }) => variableOwners(resolution.plan.selectedClass));
  return [...new Set(owners.flatMap((names) => [...names.keys()]))].flatMap((name) => {
    const specs = sides.map(({ resolution }) => resolution.plan.specs.get(name));
    if (allSame(specs, isSameSpec)) return [];
    return [
      {
        name,
        label: name,
        // A schema's type has no words of its own.
        description: specs.find((spec) => spec?.type.schema && spec.description)?.description,
        sides: specs.map((spec, index) =>
          spec ? { class: owners[index]!.get(name)!, source: declarationText(name, spec) } : null,
        ),
      },
    ];
  });
}

async function ruleDifferences(
  resolutions: readonly ClassResolution[],
  redact: Redact,
  callsStores: boolean,
): Promise<Difference[]> {
  const sides = await Promise.all(resolutions.map((resolution) => rulesOf(resolution, redact, callsStores)));
  return [...new Set(sides.flatMap((rules) => [...rules.keys()]))].flatMap((name) => {
    const cells = sides.map((rules) => rules.get(name));
    const isSame = allSame(cells, (a, b) => a.essence === b.essence);
    const shown = cells.map((cell) => (cell ? { class: cell.owner, source: cell.text } : null));
    return isSame ? [] : [{ name, label: name, description: undefined, sides: shown }];
  });
}

function rowOf({ label, description, sides }: Difference): Row {
  return [
    { text: label, note: description },
    ...sides.map((side) =>
      side ? { text: side.value ?? side.source, note: side.class && `(${side.class})` } : { text: '-' },
    ),
  ];
}

async function diff(names: readonly string[], flags: DiffFlags): Promise<number> {
  if (names.length < 2) throw usageError('Name at least two environments, as in "objenv diff staging production".');
  const resolutions: ClassResolution[] = [];
  let catalog!: ClassCatalog;
  for (const environment of names) {
    const app = await loadApp({ ...flags, environment });
    catalog ??= catalogClasses(app);
    resolutions.push(resolveApp(planApp(app, { ...flags, environment }, NO_MACHINE)));
  }
  const secrets = knownSecrets(...resolutions);
  const sides: Side[] = [];
  for (const resolution of resolutions) {
    const members = new Map(catalog.membersOf(resolution.plan.selectedClass).map((member) => [member.name, member]));
    sides.push({
      resolution,
      members,
      values: flags.values ? await callSettings(resolution, catalog, flags.timeout, secrets) : undefined,
    });
  }
  const settings = settingDifferences(sides, redactor(secrets));
  const variables = variableDifferences(sides);
  const rules = await ruleDifferences(resolutions, redactor(secrets), !!flags.values);
  const classes = resolutions.map(({ plan }) => plan.selectedClass.key);

  if (flags.json || flags.format === 'json') {
    const plain = ({ name, description, sides: cells }: Difference): object => ({ name, description, sides: cells });
    printJson({
      environments: resolutions.map(({ plan }) => ({ name: plan.identity.name.value, class: plan.className })),
      rules: rules.map(plain),
      settings: settings.map(plain),
      variables: variables.map(plain),
    });
    return 0;
  }
  const draw = flags.format === 'markdown' ? markdownTable : table;
  const tables = Object.entries({ Rule: rules, Setting: settings, Variable: variables }).flatMap(([title, found]) =>
    found.length ? [draw([title, ...classes], found.map(rowOf))] : [],
  );
  print(tables.join('\n\n') || `No differences between ${classes.join(' and ')}.`);
  const unsure = [...sides[0]!.members.values()].filter(
    ({ name, source }) => /\bcontext\b/.test(source) && !settings.some((row) => row.name === name),
  );
  if (!flags.values && unsure.length)
    print(
      `\nThese read the context, so add --values to compare them:\n${unsure.map(settingLabel).join(', ')}\n` +
        'That flag constructs the classes, and calls every other setting too,\nif it takes no arguments and returns a value.',
    );
  return 0;
}

export function addDiff(parent: Command): void {
  defineCommand(parent, {
    usage: 'diff <environments...>',
    description: 'show what differs between environments',
    sharedFlags: ['user', 'host', 'groups', 'values', 'timeout', 'json'],
    examples: ['objenv diff staging production', 'objenv diff test staging production --format markdown'],
  })
    .addOption(new Option('--format <format>', 'how to print').choices(['table', 'markdown', 'json']).default('table'))
    .action(exitingWith(diff));
}

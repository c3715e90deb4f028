// What differs between two revisions of one app, as the rows of a report.
import { join, posix } from 'node:path';
import { groupBy } from '../../../../core/base/group-by';
import { didYouMean, fold } from '../../../../core/base/names';
import { usageError } from '../../../../core/base/thrown';
import { variablesToSet } from './advice';
import { SECTIONS, type Change, type ChangeContext } from './change';
import { changesIn, optionChanges } from './changes';
import { unexplainedFiles, type Compared } from './code/unexplained';
import { deploymentChanges, withReplacedDefaults } from './deployment-changes';
import type { ClassDescription, Revision } from './revision';
import { wordFinder } from './word-finder';

/** One change, with all the environments that have it. */
export interface ChangeRow extends Change {
  readonly environments: string[];
}

/** A file in which something has changed that no row accounts for. */
export interface FileRow {
  readonly file: string;
  /** The settings that are known to use it. Others may too. */
  readonly settings: readonly string[];
  readonly environments: string[];
}

export interface Differences {
  /** The environments that were compared. */
  readonly environments: readonly string[];
  readonly changes: readonly ChangeRow[];
  readonly notCompared: readonly FileRow[];
}

export interface Place {
  /** The app's folder, from the repository's root. */
  readonly app: string;
  /** The copy of the working tree. */
  readonly headFolder: string;
  readonly unseenSubmodules: readonly string[];
}

/** The class that a revision has for a key. Without it, a user or a host gets the environment's own class. */
function classIn({ classes }: Revision, key: string, { environment }: ClassDescription): ClassDescription | undefined {
  return classes.get(key) ?? classes.get(`environments ${environment} `);
}

function presenceChanges(key: string, { label }: ClassDescription, base: Revision, head: Revision): Change[] {
  if (base.classes.has(key) && head.classes.has(key)) return [];
  const detail = key.startsWith('environments') ? 'an environment' : "a user's or a host's class";
  return [{ section: head.classes.has(key) ? 'added' : 'removed', kind: 'environment', name: label, label, detail }];
}

/** A class with nothing in it, which stands for the base of a new app. */
function emptied(description: ClassDescription): ClassDescription {
  const none = new Map<string, never>();
  const parts = { settings: none, variables: none, fileValues: none, results: none, deployments: none };
  return { ...description, ...parts, unmet: new Set(), refusals: [] };
}

/** The classes of these environments, or all of them: the local ones first, and users' and hosts' last. */
function chosenClasses(base: Revision, head: Revision, names: readonly string[]): [string, ClassDescription][] {
  const all = [...new Map([...base.classes, ...head.classes])];
  const known = all.filter(([key]) => key.startsWith('environments')).map(([, { label }]) => label);
  const unknown = names.find((name) => !known.map(fold).includes(fold(name)));
  if (unknown !== undefined)
    throw usageError(
      `Neither revision has the environment ${JSON.stringify(unknown)}.${didYouMean(unknown, known)} Known: ${known.join(', ')}.`,
    );
  const rank = ([key, { isDeployed }]: [string, ClassDescription]): number =>
    key.startsWith('environments') ? Number(isDeployed) : 2;
  return all
    .filter(([, { environment }]) => !names.length || names.map(fold).includes(environment))
    .sort((a, b) => rank(a) - rank(b) || a[1].label.localeCompare(b[1].label, 'en'));
}

/** The settings that import a file, by themselves or through other files. */
function settingsUsing(file: string, { files }: Revision, classes: readonly ClassDescription[], app: string): string[] {
  const importers = new Set([file]);
  for (const imported of importers)
    for (const [other, { uses }] of files) if (uses.includes(imported)) importers.add(other);
  const users = classes
    .flatMap(({ settings }) => [...settings.values()])
    .filter(({ modules }) => modules.some((module) => importers.has(posix.join(app, module))));
  return [...new Set(users.map(({ label }) => label))];
}

/** A class, or one of its deployments. */
type Subject = Pick<ClassDescription, 'label' | 'environment'>;

interface ClassChanges {
  readonly description: ClassDescription;
  readonly before: ClassDescription | undefined;
  readonly after: ClassDescription | undefined;
  readonly changes: readonly Change[];
}

/** The changes of a class and of its deployments. Where there are deployments, they say what must be set. */
function labelledChanges(
  { description, before, after, changes }: ClassChanges,
  context: ChangeContext,
): { subject: Subject; change: Change }[] {
  const own = (side: ClassDescription | undefined): ClassDescription | undefined =>
    side?.label === description.label ? side : undefined;
  const deployed = [...deploymentChanges(own(before), own(after), context)].flatMap(([label, rows]) =>
    rows.map((change) => ({ subject: { label, environment: '' }, change })),
  );
  const stillSet = new Set(
    deployed.filter(({ change }) => change.section === 'unread').map(({ change }) => change.name),
  );
  const kept =
    before && after?.deployments.size
      ? [
          ...changes.filter(
            ({ kind, name }) => (kind === 'environment' && name !== 'start') || name.startsWith('option '),
          ),
          ...changesIn(withReplacedDefaults(before, after), after, { ...context, hasDeployments: true, stillSet }),
        ]
      : changes.filter(({ section }) => section !== 'set' || !after?.deployments.size);
  return [...kept.map((change) => ({ subject: description, change })), ...deployed];
}

/** A user's or a host's class is left out of a row that its environment is in. */
function labelsOf(classes: readonly Subject[]): string[] {
  const isCovered = ({ label, environment }: Subject): boolean =>
    fold(label) !== environment && classes.some((other) => fold(other.label) === environment);
  return classes.filter((description) => !isCovered(description)).map(({ label }) => label);
}

export function compareRevisions(base: Revision, head: Revision, names: readonly string[], place: Place): Differences {
  const context: ChangeContext = {
    secretNames: new Set([...base.secretNames, ...head.secretNames]),
    gainsSecret: [...head.secretNames].some((name) => !base.secretNames.has(name)),
    isInCode: wordFinder(
      join(place.headFolder, place.app),
      [...head.files.keys()].map((path) => join(place.headFolder, path)),
    ),
  };
  // Every class is compared, since what one shows tells what another has replaced.
  const all = chosenClasses(base, head, []).map(([key, description]) => {
    const after = classIn(head, key, description);
    const before = base.classes.size ? classIn(base, key, description) : after && emptied(after);
    const changes =
      before && after ? [...changesIn(before, after, context), ...optionChanges(base.options, head.options)] : [];
    if (!before && after) changes.push(...variablesToSet(undefined, after));
    return { description, before, after, changes: [...presenceChanges(key, description, base, head), ...changes] };
  });
  const inBoth = all.filter((one): one is typeof one & Compared => !!one.before && !!one.after && !!base.classes.size);
  const unexplained = unexplainedFiles(base, head, inBoth);

  const chosen = new Set(chosenClasses(base, head, names).map(([, description]) => description));
  const changes = all
    .filter(({ description }) => chosen.has(description))
    .flatMap((one) => labelledChanges(one, context));
  const rows = Array.from(groupBy(changes, ({ change }) => JSON.stringify(change)).values(), (group) => ({
    ...group[0]!.change,
    environments: labelsOf(group.map(({ subject }) => subject)),
  }));
  const files = inBoth.flatMap(({ description }, index) =>
    chosen.has(description)
      ? [...unexplained[index]!, ...place.unseenSubmodules].map((file) => ({ description, file }))
      : [],
  );
  return {
    environments: labelsOf([...chosen]),
    changes: Object.keys(SECTIONS).flatMap((section) => rows.filter((row) => row.section === section)),
    notCompared: Array.from(
      groupBy(files, ({ file }) => file),
      ([file, group]) => {
        const classes = group.map(({ description }) => description);
        return {
          file: posix.relative(`/${place.app}`, `/${file}`),
          settings: settingsUsing(file, head, classes, place.app),
          environments: labelsOf(classes),
        };
      },
    ),
  };
}

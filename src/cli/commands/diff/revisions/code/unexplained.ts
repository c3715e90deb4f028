// Finds every unit that differs between two revisions, and takes away those that a row of the report accounts for.
import { groupBy } from '../../../../../core/base/group-by';
import { memoized } from '../../../../../core/base/memoized';
import type { Change } from '../change';
import type { ClassDescription, Revision } from '../revision';
import type { LoadedFile } from './code-file';
import type { Unit } from './units';

/** A class that both revisions have, with the changes that have been explained for it. */
export interface Compared {
  readonly before: ClassDescription;
  readonly after: ClassDescription;
  readonly changes: readonly Change[];
}

const ORDER: Unit = { key: 'order', fingerprint: '', role: 'effect', declares: [], references: [] };

/** The order of methods and declarations does not matter. That of fields and statements does. */
function isReordered(before: readonly Unit[], after: readonly Unit[]): boolean {
  const keysOf = (units: readonly Unit[], others: readonly Unit[]): string => {
    const shared = new Set(others.map(({ key }) => key));
    const ordered = units.filter(({ role, isReplaceable }) => role !== 'declaration' && !isReplaceable);
    return ordered.flatMap(({ key }) => (shared.has(key) ? key : [])).join('\n');
  };
  return keysOf(before, after) !== keysOf(after, before);
}

/** The units that one side lacks or has in another form, and those that use them. */
function changedUnits(before: readonly Unit[] = [], after: readonly Unit[] = []): Unit[] {
  const identity = ({ key, fingerprint, isExported }: Unit): string => `${key} ${fingerprint} ${!!isExported}`;
  const counts = groupBy([...before, ...after], identity);
  const changed = new Set([...counts.values()].flatMap((units) => (units.length === 1 ? units : [])));
  const users = groupBy(
    [...before, ...after].flatMap((unit) => unit.references.map((name) => ({ name, unit }))),
    ({ name }) => name,
  );
  // A Set's loop also visits what is added during it.
  for (const { declares } of changed)
    for (const name of declares) for (const { unit } of users.get(name) ?? []) changed.add(unit);
  return isReordered(before, after) ? [...changed, ORDER] : [...changed];
}

/** What one class can reach, in either revision. */
interface Reach {
  readonly files: ReadonlySet<string>;
  /** The files from which another takes more than a class to extend. */
  readonly used: ReadonlySet<string>;
  readonly namesClasses: boolean;
}

function reachOf(
  { before, after }: Compared,
  versions: (path: string) => LoadedFile[],
  forAll: readonly string[],
): Reach {
  const files = new Set(
    [before, after].flatMap(({ classFiles, namedFiles }) => [...classFiles, ...namedFiles]).concat(forAll),
  );
  const used = new Set<string>();
  for (const path of files)
    for (const other of versions(path).flatMap(({ uses }) => uses)) [files, used].forEach((set) => set.add(other));
  return { files, used, namesClasses: [...files].flatMap(versions).some(({ namesClasses }) => namesClasses) };
}

/** The files in which something has changed that each class may feel, and that none of its changes accounts for. */
export function unexplainedFiles(base: Revision, head: Revision, compared: readonly Compared[]): string[][] {
  const versions = (path: string): LoadedFile[] => [base, head].flatMap(({ files }) => files.get(path) ?? []);
  const paths = [...new Set([...base.files.keys(), ...head.files.keys()])];
  const forAll = paths.filter((path) => versions(path).some(({ affectsAll }) => affectsAll));
  const changedIn = memoized((path: string) => changedUnits(base.files.get(path)?.units, head.files.get(path)?.units));
  const rowNames = memoized(
    ({ changes }: Compared) => new Set(changes.flatMap(({ name, formerName }) => [name, formerName])),
  );
  const definers = groupBy(
    [...head.files.values()].flatMap(({ units }) => units.filter(({ isReplaceable }) => isReplaceable)),
    ({ name }) => name,
  );

  function hasRow(one: Compared, { name }: Unit): boolean {
    // A static that this package reads, such as `isolated`, has a row under its bare name.
    return name !== undefined && [name, name.replace(/^static /, '')].some((row) => rowNames(one).has(row));
  }

  function inherits({ before, after }: Compared, { className = '' }: Unit): boolean {
    return before.lineage.includes(className) || after.lineage.includes(className);
  }

  /** The comparison has understood the change in another class, and this one has a definition of its own in its place. */
  function isReplaced(one: Compared, unit: Unit): boolean {
    const { lineage } = one.after;
    const isLater = ({ className = '' }: Unit): boolean =>
      lineage.indexOf(className) > lineage.indexOf(unit.className!);
    if (!unit.isReplaceable || !definers.get(unit.name)?.some(isLater)) return false;
    return compared.some((other) => inherits(other, unit) && hasRow(other, unit));
  }

  return compared.map((one) => {
    const { files, used, namesClasses } = reachOf(one, versions, forAll);
    function isUnexplained(unit: Unit, path: string): boolean {
      if (unit.role === 'effect') return true;
      if (unit.role === 'declaration') return !!unit.isExported && used.has(path);
      if (!inherits(one, unit)) return namesClasses || used.has(path);
      // The row that adds or removes a class accounts for its heading.
      if (unit.isHeading && one.changes.some(({ kind, name }) => kind === 'environment' && name === unit.className))
        return false;
      return !hasRow(one, unit) && (namesClasses || !isReplaced(one, unit));
    }
    return [...files].filter((path) => changedIn(path).some((unit) => isUnexplained(unit, path)));
  });
}

import { memoized } from '../../../core/base/memoized';
import { didYouMean, fold, isPair, nearest } from '../../../core/base/names';
import { lineage, ONCE, ownInfo, specsOfClass } from '../../../core/classes/class-info';
import { entriesOf, indexKey, type Entry, type EnvironmentClass } from '../../../core/classes/registry';
import { failure, type Diagnostic } from '../../../core/plan/resolution';
import { resourcesOfClass } from '../../../core/resources/definitions';
import { isMasked } from '../../../core/secrets/secrecy';
import { evaluateUnset } from '../../../core/variables/evaluate';
import { needsDisk } from '../../../core/variables/spec';
import { shown } from '../../../project/locate';
import { settingLabel } from '../../app/display';
import type { App } from '../../app/loading/load-app';
import { allDeclarations, declaredNames, parentOf, type ClassCatalog, type Member } from '../../app/members';
import type { ClassModule } from '../../syntax/class-module';
import { propertiesRead } from '../../syntax/member-syntax';

export function distinct(diagnostics: readonly Diagnostic[]): Diagnostic[] {
  const seen = new Set<string>();
  return diagnostics.filter(({ message }) => !seen.has(message) && seen.add(message));
}

function at(place: string | undefined): string {
  return place ? ` (${place})` : '';
}

function allMembers(catalog: ClassCatalog): Member[] {
  return catalog.classes.flatMap(({ Class }) => [...catalog.ownMembers(Class).values()]);
}

/** The guards that these classes have not overridden. */
export function unimplementedGuards(entries: readonly Entry[], catalog: ClassCatalog): Diagnostic[] {
  const guardsOf = memoized((Class: EnvironmentClass) =>
    [...catalog.ownMembers(Class).values()].filter(({ isGuard }) => isGuard),
  );
  return entries.flatMap(({ key, Class }) =>
    lineage(Class)
      .flatMap(guardsOf)
      .filter((guard) => catalog.findMember(Class, guard.name) === guard)
      .map((guard) =>
        failure(
          'unimplemented',
          `${key} does not implement ${settingLabel(guard)}, a guard of ${guard.owner}${at(guard.place)}. Override it.`,
        ),
      ),
  );
}

/** The compiler finds these in TypeScript. A read may be behind a condition, so it is only a warning. */
export function undeclaredReads(entry: Entry, catalog: ClassCatalog): string[] {
  const specs = specsOfClass(entry.Class);
  return catalog.membersOf(entry).flatMap((member) =>
    Array.from(member.source.matchAll(/\bthis\.vars\.([A-Z][A-Z\d_]*)\b/g), (match) => match[1]!)
      .filter((name) => !specs.has(name))
      .map(
        (name) =>
          `${member.owner}.${settingLabel(member)}${at(member.place)} reads ${name}, which ${entry.key} does not declare. Declare it.`,
      ),
  );
}

/** A misspelt name is `undefined` to a `requiredWhen()` test, which then never makes its variable required. */
export function undeclaredConditions(app: App): string[] {
  const declared = declaredNames(app);
  return allDeclarations(app).flatMap(([name, spec]) =>
    (spec.requiredWhen ?? [])
      .flatMap(propertiesRead)
      .filter((read) => !declared.has(read) && !(read in Object.prototype))
      .map(
        (read) =>
          `The requiredWhen() test of ${name} reads ${read}, which no class declares.${didYouMean(read, [...declared]) || ' Declare it.'}`,
      ),
  );
}

function isOnce({ Class, name }: Member): boolean {
  const { get, value } = Object.getOwnPropertyDescriptor(Class.prototype, name) ?? {};
  return ONCE in Object(get ?? value);
}

/** A decorator is not inherited, so an override of a `@once` member runs at each call. */
export function overridesOfOnce({ index }: App, catalog: ClassCatalog): string[] {
  const kept = allMembers(catalog).filter(isOnce);
  return entriesOf(index).flatMap(({ Class }) =>
    kept.flatMap((original) => {
      if (!lineage(Class).includes(original.Class) || resourcesOfClass(Class).has(original.name)) return [];
      const member = catalog.findMember(Class, original.name)!;
      const { kind, owner, place, source } = member;
      if (isOnce(member) || kind === 'field' || source === `super.${settingLabel(member)}`) return [];
      return `${owner}.${settingLabel(member)}${at(place)} overrides a @once member of ${original.owner}, so it builds a new result at each call. Put @once on it too.`;
    }),
  );
}

export function unregisteredClasses({ index }: App, { modules }: ClassCatalog): Diagnostic[] {
  const names = new Set(entriesOf(index).map(({ level, key }) => `${level} ${fold(key)}`));
  const isRegistered = ({ level, name, host }: ClassModule): boolean =>
    host === undefined ? names.has(`${level} ${fold(name)}`) : index[level].has(indexKey(name, host));
  return modules
    .filter((module) => module.isSelectable && !isRegistered(module))
    .map(({ path }) =>
      failure('unregistered', `${shown(path)} is not in the registry, so it is never chosen. Run "objenv sync".`),
    );
}

function overrideProblems(override: Entry, { index }: App, catalog: ClassCatalog): Diagnostic[] {
  const key = fold(override.key);
  const endings = [...index.environments]
    .filter(([folded]) => key.endsWith(folded))
    .sort(([a], [b]) => b.length - a.length)
    .map(([, entry]) => entry);
  if (!endings.length)
    return [
      failure('orphan-override', `${override.key} does not end in the name of an environment. Rename or remove it.`),
    ];
  const environment = endings.find(({ Class }) => lineage(override.Class).includes(Class));
  if (!environment)
    return [
      failure(
        'wrong-parent',
        `${override.key} does not extend ${endings[0]!.key}, so it loses that environment's settings. Make it extend ${endings[0]!.key}.`,
      ),
    ];

  const own = lineage(override.Class).slice(lineage(environment.Class).length);
  return own
    .flatMap((Class) => [...catalog.ownMembers(Class).values()])
    .filter((member) => member.isPublic && catalog.findMember(override.Class, member.name) === member)
    .filter(({ name }) => !catalog.findMember(environment.Class, name))
    .map((member) => {
      const known = catalog.membersOf(environment).map(({ name }) => name);
      return failure(
        'overrides-nothing',
        `${member.owner}.${settingLabel(member)}${at(member.place)} overrides nothing in ${environment.key}.${didYouMean(member.name, known)} Rename it, remove it or make it private.`,
      );
    });
}

/** The members of a class that override nothing, each with the inherited name that it nearly has. */
function nearOverrides(Class: EnvironmentClass, catalog: ClassCatalog): { member: Member; meant: string }[] {
  const own = catalog.ownMembers(Class);
  const added = [...own.values()].filter(
    ({ name, isPublic }) => isPublic && !catalog.findMember(parentOf(Class), name),
  );
  if (!added.length) return [];
  const inherited = lineage(parentOf(Class))
    .flatMap((Parent) => [...catalog.ownMembers(Parent).keys()])
    .filter((name) => !own.has(name));
  return added.flatMap((member) => {
    const meant = nearest(
      member.name,
      inherited.filter((name) => !isPair(name, member.name)),
    );
    return meant ? { member, meant } : [];
  });
}

/** An environment's class may add settings, so only one that nothing uses and that nearly overrides another counts. */
function nearMisses(entries: readonly Entry[], catalog: ClassCatalog): Diagnostic[] {
  const nearOverridesOf = memoized((Class: EnvironmentClass) => nearOverrides(Class, catalog));
  return entries.flatMap((entry) =>
    lineage(entry.Class)
      .flatMap(nearOverridesOf)
      .filter(
        ({ member }) =>
          !catalog.definitionsOf(entry).some(({ source }) => source.match(/(?<=this\.)[\w$]+/g)?.includes(member.name)),
      )
      .map(({ member, meant }) =>
        failure(
          'overrides-nothing',
          `${member.owner}.${settingLabel(member)}${at(member.place)} overrides nothing. Did you mean ${meant}? Rename it, remove it or make it private.`,
        ),
      ),
  );
}

/** A default that its own declaration refuses. Whether a path exists depends on the machine, so that is left out. */
function invalidDefaults({ classes }: ClassCatalog): Diagnostic[] {
  return classes.flatMap(({ Class, owner }) =>
    [...(ownInfo(Class)?.variables ?? [])].flatMap(([name, spec]) => {
      const result = spec.fallback && !needsDisk(spec) && evaluateUnset(name, spec);
      if (!result || result.status !== 'invalid') return [];
      const { refusal } = result;
      // The user's own message may quote the default.
      const cause =
        refusal.hint ?? (refusal.kind === 'rejected' && !isMasked(result) && !spec.type.schema ? refusal.reason : '');
      return failure(
        'invalid-default',
        `${owner} gives ${name} a default that is not valid: expected ${spec.type.expected}. ${cause}`.trim(),
      );
    }),
  );
}

/** The members of these classes that were meant to override something and do not, and overrides with the wrong parent. */
export function brokenOverrides(entries: readonly Entry[], app: App, catalog: ClassCatalog): Diagnostic[] {
  const isEnvironment = ({ level }: Entry): boolean => level === 'environments';
  // An override that extends another inherits its faults.
  return distinct([
    ...nearMisses(entries.filter(isEnvironment), catalog),
    ...entries.filter((entry) => !isEnvironment(entry)).flatMap((entry) => overrideProblems(entry, app, catalog)),
  ]);
}

/** What is wrong with any registered class, whatever the variables. */
export function allClassProblems(app: App, catalog: ClassCatalog): Diagnostic[] {
  const entries = entriesOf(app.index).reverse();
  return distinct([
    ...unimplementedGuards(entries, catalog),
    ...brokenOverrides(entries, app, catalog),
    ...invalidDefaults(catalog),
  ]);
}

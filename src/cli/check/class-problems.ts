import { lineage, ONCE, specsOfClass } from '../../classes/class-info';
import { entriesOf, indexKey, specsOfRegistry, type Entry } from '../../classes/registry';
import { failure, type Diagnostic } from '../../plan/resolution';
import { shown } from '../../project/locate';
import { didYouMean, fold, nearest } from '../../util/names';
import type { ClassModule } from '../classes/class-module';
import { settingLabel } from '../classes/display';
import { propertiesRead } from '../classes/member-syntax';
import { declaredNames, type ClassCatalog, type Member } from '../classes/members';
import type { App } from '../project/load-app';
import { isPair } from './near-misses';

export function distinct(diagnostics: readonly Diagnostic[]): Diagnostic[] {
  return [...new Map(diagnostics.map((diagnostic) => [diagnostic.message, diagnostic])).values()];
}

function at(place: string | undefined): string {
  return place ? ` (${place})` : '';
}

export function unimplementedGuards(entry: Entry, catalog: ClassCatalog): Diagnostic[] {
  return catalog
    .membersOf(entry)
    .filter((member) => member.isGuard)
    .map((guard) =>
      failure(
        'unimplemented',
        `${entry.key} does not implement ${settingLabel(guard)}, a guard of ${guard.owner}${at(guard.place)}. Override it.`,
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
  const specs = specsOfRegistry(app.index).flatMap((ofClass) => [...ofClass]);
  return [...new Map(specs.map(([name, spec]) => [spec, name]))].flatMap(([spec, name]) =>
    [spec.requiredWhen ?? []]
      .flat()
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
export function overridesOfOnce(app: App, catalog: ClassCatalog): string[] {
  return entriesOf(app.index).flatMap((entry) => {
    const kept = catalog.definitionsOf(entry).filter(isOnce);
    return catalog.membersOf(entry).flatMap((member) => {
      const { name, kind, owner, place, source } = member;
      const original = kept.find((other) => other.name === name);
      if (
        !original ||
        member.isResource ||
        isOnce(member) ||
        kind === 'field' ||
        source === `super.${settingLabel(member)}`
      )
        return [];
      return `${owner}.${settingLabel(member)}${at(place)} overrides a @once member of ${original.owner}, so it builds a new result at each call. Put @once on it too.`;
    });
  });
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
  const endings = [...index.environments]
    .filter(([folded]) => fold(override.key).endsWith(folded))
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

  const known = catalog.membersOf(environment).map((member) => member.name);
  return catalog
    .membersOf(override)
    .filter((member) => member.isPublic && !known.includes(member.name))
    .map((member) =>
      failure(
        'overrides-nothing',
        `${member.owner}.${settingLabel(member)}${at(member.place)} overrides nothing in ${environment.key}.${didYouMean(member.name, known)} Rename it, remove it or make it private.`,
      ),
    );
}

/** An environment's class may add settings, so only one that nothing uses and that nearly overrides another counts. */
function nearMisses(entry: Entry, catalog: ClassCatalog): Diagnostic[] {
  const definitions = catalog.definitionsOf(entry);
  const usedWords = new Set(definitions.flatMap(({ source }) => source.match(/(?<=this\.)[\w$]+/g) ?? []));
  return definitions.flatMap((member) => {
    const first = definitions.findIndex(({ Class }) => Class === member.Class);
    const inherited = definitions.slice(0, first).map(({ name }) => name);
    if (!member.isPublic || inherited.includes(member.name) || usedWords.has(member.name)) return [];
    const isOverriddenToo = (name: string): boolean =>
      definitions.some((other) => other.Class === member.Class && other.name === name);
    const meant = nearest(
      member.name,
      inherited.filter((name) => !isOverriddenToo(name) && !isPair(name, member.name)),
    );
    if (!meant) return [];
    const message = `${member.owner}.${settingLabel(member)}${at(member.place)} overrides nothing. Did you mean ${meant}? Rename it, remove it or make it private.`;
    return [failure('overrides-nothing', message)];
  });
}

/** What is wrong with any registered class, whatever the variables. */
export function allClassProblems(app: App, catalog: ClassCatalog): Diagnostic[] {
  const diagnostics = entriesOf(app.index)
    .reverse()
    .flatMap((entry) => [
      ...unimplementedGuards(entry, catalog),
      ...(entry.level === 'environments' ? nearMisses(entry, catalog) : overrideProblems(entry, app, catalog)),
    ]);
  // An override that extends another inherits its faults.
  return distinct(diagnostics);
}

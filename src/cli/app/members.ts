import { groupBy } from '../../core/base/group-by';
import { memoized } from '../../core/base/memoized';
import { fold } from '../../core/base/names';
import {
  CLASS_INFO,
  isLibraryClass,
  lineage,
  namedLineage,
  originalOf,
  ownInfo,
  RESERVED_NAMES,
  type SettingOptions,
} from '../../core/classes/class-info';
import { entriesOf, type Entry, type EnvironmentClass, type RegistryIndex } from '../../core/classes/registry';
import { parentEnvironments } from '../../core/plan/profile';
import { resourcesOfClass } from '../../core/resources/definitions';
import type { Spec } from '../../core/variables/spec';
import { shown } from '../../project/locate';
import { readClassModules, type ClassModule } from '../syntax/class-module';
import { declaredVoidMethods, locateClass, type ClassSource } from '../syntax/class-source';
import { memberOfFunction, membersOfClassNode, membersOfCompiled, type MemberSyntax } from '../syntax/member-syntax';
import type { App } from './loading/load-app';

/** One class of a lineage, with its display name. */
export interface NamedClass {
  readonly Class: EnvironmentClass;
  readonly owner: string;
}

export interface Member extends MemberSyntax, SettingOptions, NamedClass {
  readonly place?: string | undefined;
  readonly isResource?: boolean;
}

/** What the loaded classes define, joined with what only their source text tells. Each class is read once. */
export interface ClassCatalog {
  readonly modules: readonly ClassModule[];
  /** Only compiled classes are here, in which a `void` method looks like any other. */
  readonly isCompiled: boolean;
  /** Each class that some registered class is or inherits from, once, with parents before their children. */
  readonly classes: readonly NamedClass[];
  sourceOf(Class: EnvironmentClass): ClassSource | undefined;
  /** What one class defines itself, by name. */
  ownMembers(Class: EnvironmentClass): ReadonlyMap<string, Member>;
  /** The definition of one name that wins in a class. */
  findMember(Class: EnvironmentClass, name: string): Member | undefined;
  /** Every definition in a class and its parents, the root's first. */
  definitionsOf(entry: Pick<Entry, 'Class'>): Member[];
  /** The definition that wins for each name. */
  membersOf(entry: Entry): Member[];
}

/** Every declaration in the registered classes and their parents. */
export function allDeclarations({ index }: App): [string, Spec][] {
  const classes = new Set(entriesOf(index).flatMap(({ Class }) => lineage(Class)));
  return [...classes].flatMap((Class) => [...(ownInfo(Class)?.variables ?? [])]);
}

/** Every variable that any registered class declares. */
export function declaredNames(app: App): Set<string> {
  return new Set(allDeclarations(app).map(([name]) => name));
}

/** The part that declares each variable, where one does. */
export function variableParts({ Class }: Entry): Map<string, string> {
  return new Map(
    lineage(Class).flatMap((ancestor) => {
      const { part, variables } = ownInfo(ancestor) ?? {};
      return part ? Array.from(variables?.keys() ?? [], (name) => [name, part] as const) : [];
    }),
  );
}

export function parentOf(Class: EnvironmentClass): EnvironmentClass {
  return Object.getPrototypeOf(Class) as EnvironmentClass;
}

/** Whether this package has made a class, which then has no source and no members of its own. */
function isGenerated(Class: EnvironmentClass): boolean {
  return isLibraryClass(Class) || !!ownInfo(Class)?.isMerger || (!Class.name && Object.hasOwn(Class, CLASS_INFO));
}

/** Methods are found on the prototype, but only a class's text shows its fields. */
function syntaxOfMembers(Class: EnvironmentClass, source: ClassSource | undefined): MemberSyntax[] {
  const written = source
    ? membersOfClassNode(source.node, source.text)
    : membersOfCompiled(originalOf(Class)).filter(({ name }) => !Object.hasOwn(Class.prototype as object, name));
  const known = new Set([...RESERVED_NAMES, ...written.map(({ name }) => name)]);
  const compiled = Object.entries(Object.getOwnPropertyDescriptors(Class.prototype)).flatMap(
    ([name, { value, get }]) => {
      if (known.has(name)) return [];
      if (get) return memberOfFunction(name, 'getter', get);
      return typeof value === 'function' ? memberOfFunction(name, 'method', value as () => unknown) : [];
    },
  );
  return [...written, ...compiled];
}

/** With `locatesAll`, it also finds the files of parts, mixins and compiled classes, which takes a moment. */
export function catalogClasses(app: App, { locatesAll = false } = {}): ClassCatalog {
  // Compiled files have lost what their text would tell, such as `abstract`.
  const modules = app.isCompiled ? [] : readClassModules(app.directory);
  const modulesByName = groupBy(modules, ({ name }) => name);
  const entries = entriesOf(app.index);
  const owners = new Map(
    entries.flatMap(({ Class, key }) => namedLineage(Class, key).map((named) => [named.Class, named.owner] as const)),
  );
  for (const { Class, key } of entries) owners.set(Class, key);

  const sourceOf = memoized((Class: EnvironmentClass): ClassSource | undefined => {
    const Original = originalOf(Class);
    if (isGenerated(Original)) return undefined;
    const namesakes = (Original.name && modulesByName.get(owners.get(Class)!)) || [];
    // A user and a host can share a name.
    const isAtLevel = ({ level }: ClassModule): boolean =>
      entries.some((entry) => entry.level === level && entry.Class === Class);
    const module = namesakes.length > 1 ? namesakes.find(isAtLevel) : namesakes[0];
    return module?.syntax ?? (locatesAll ? locateClass(Original) : undefined);
  });

  const ownMembers = memoized((Class: EnvironmentClass): Map<string, Member> => {
    if (!owners.has(Class) || isGenerated(originalOf(Class))) return new Map();
    const source = sourceOf(Class);
    const voidMethods = source ? declaredVoidMethods(source.path) : [];
    const path = source && shown(source.path);
    const members = syntaxOfMembers(Class, source).map((member): Member => {
      const variable = ownInfo(Class)?.variableFields?.get(member.name);
      return {
        ...member,
        ...(variable && { source: `this.vars.${variable}` }),
        ...(voidMethods.includes(member.name) && { isVoid: true }),
        Class,
        owner: owners.get(Class)!,
        place: path && member.line ? `${path}:${member.line}` : undefined,
      };
    });
    return new Map(members.map((member) => [member.name, member]));
  });

  function findMember(Class: EnvironmentClass, name: string): Member | undefined {
    return owners.has(Class) ? (ownMembers(Class).get(name) ?? findMember(parentOf(Class), name)) : undefined;
  }

  const definitionsIn = memoized((Leaf: EnvironmentClass): Member[] => {
    const classes = lineage(Leaf);
    const settings = new Map<string, SettingOptions & { isResource?: boolean }>();
    for (const Class of classes)
      ownInfo(Class)?.settings?.forEach((options, name) => settings.set(name, { ...settings.get(name), ...options }));
    for (const name of resourcesOfClass(Leaf).keys()) settings.set(name, { ...settings.get(name), isResource: true });
    const members = classes.flatMap((Class) => [...ownMembers(Class).values()]);
    return members.map((member) => (settings.has(member.name) ? { ...member, ...settings.get(member.name) } : member));
  });

  return {
    modules,
    isCompiled: !!app.isCompiled,
    classes: Array.from(owners, ([Class, owner]) => ({ Class, owner })).filter(({ Class }) => !isLibraryClass(Class)),
    sourceOf,
    ownMembers,
    findMember,
    definitionsOf: ({ Class }) => definitionsIn(Class),
    membersOf: ({ Class }) => [...new Map(definitionsIn(Class).map((member) => [member.name, member])).values()],
  };
}

/** The environment of a class: its own, or the one that a user's or a host's class extends or is named after. */
export function environmentKeyOf(entry: Entry, { environments }: RegistryIndex): string {
  if (entry.level === 'environments') return entry.key;
  const byEnding = [...environments.values()].findLast(({ key }) => fold(entry.key).endsWith(fold(key)));
  return (parentEnvironments(entry.Class, environments)[0] ?? byEnding ?? entry).key;
}

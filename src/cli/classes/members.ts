import {
  isLibraryClass,
  lineage,
  namedLineage,
  originalOf,
  ownInfo,
  RESERVED_NAMES,
  resourcesOfClass,
  specsOfClass,
  type SettingOptions,
} from '../../classes/class-info';
import { entriesOf, type Entry, type EnvironmentClass } from '../../classes/registry';
import { shown } from '../../project/locate';
import type { App } from '../project/load-app';
import { readClassModules, type ClassModule } from './class-module';
import { memberOfFunction, membersOfClassNode, membersOfCompiled, type MemberSyntax } from './member-syntax';

export interface Member extends MemberSyntax, SettingOptions {
  readonly Class: EnvironmentClass;
  /** The name of the class that defines it. */
  readonly owner: string;
  readonly place?: string | undefined;
  readonly isResource?: boolean;
}

/** What the loaded classes define, joined with what only their source text tells. */
export interface ClassCatalog {
  readonly modules: readonly ClassModule[];
  /** Only compiled classes are here, in which a `void` method looks like any other. */
  readonly isCompiled: boolean;
  /** Every definition in a class and its parents, the root's first. */
  definitionsOf(entry: Entry): Member[];
  /** The definition that wins for each name. */
  membersOf(entry: Entry): Member[];
}

export function variableOwners(entry: Entry): Map<string, string> {
  return new Map(
    namedLineage(entry.Class, entry.key).flatMap(({ Class, owner }) =>
      Array.from(ownInfo(Class)?.variables?.keys() ?? [], (name) => [name, owner] as const),
    ),
  );
}

/** Every variable that any registered class declares. */
export function declaredNames({ index }: App): Set<string> {
  return new Set(entriesOf(index).flatMap(({ Class }) => [...specsOfClass(Class).keys()]));
}

/** Methods are found on the prototype, but only a class's text shows its fields. */
function fieldsOf(Class: EnvironmentClass): MemberSyntax[] {
  const members = isLibraryClass(Class) ? [] : membersOfCompiled(Class);
  return members.filter(({ name }) => !Object.hasOwn(Class.prototype as object, name));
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

export function catalogClasses(app: App): ClassCatalog {
  // Compiled files have lost what their text would tell, such as `abstract`.
  const modules = app.isCompiled ? [] : readClassModules(app.directory);
  const modulesByName = new Map<string, ClassModule[]>();
  for (const module of modules) modulesByName.set(module.name, [...(modulesByName.get(module.name) ?? []), module]);
  const cache = new Map<EnvironmentClass, Member[]>();

  function ownMembers(Class: EnvironmentClass, owner: string): Member[] {
    const Original = originalOf(Class);
    const namesakes = (Original.name && modulesByName.get(owner)) || [];
    // A user and a host can share a name.
    const module =
      namesakes.length > 1
        ? namesakes.find(({ level }) => [...app.index[level].values()].some((entry) => entry.Class === Class))
        : namesakes[0];
    const written = module?.syntax ? membersOfClassNode(module.syntax.node, module.syntax.text) : fieldsOf(Original);
    const compiled = Object.entries(Object.getOwnPropertyDescriptors(Class.prototype)).flatMap(
      ([name, { value, get }]) => {
        if (RESERVED_NAMES.includes(name) || written.some((member) => member.name === name)) return [];
        return get
          ? [memberOfFunction(name, 'getter', get)]
          : typeof value === 'function'
            ? [memberOfFunction(name, 'method', value as () => unknown)]
            : [];
      },
    );
    return [...written, ...compiled].map((member) => {
      const variable = ownInfo(Class)?.variableFields?.get(member.name);
      const place = module && member.line ? `${shown(module.path)}:${member.line}` : undefined;
      return {
        ...member,
        ...(variable && { source: `this.vars.${variable}`, isSelfContained: true }),
        Class,
        owner,
        place,
      };
    });
  }

  function definitionsOf(entry: Entry): Member[] {
    const classes = namedLineage(entry.Class, entry.key);
    const settings = new Map<string, SettingOptions>();
    for (const { Class } of classes)
      ownInfo(Class)?.settings?.forEach((options, name) => settings.set(name, { ...settings.get(name), ...options }));
    const resources = resourcesOfClass(entry.Class);
    return classes.flatMap(({ Class, owner }) => {
      if (!cache.has(Class)) cache.set(Class, ownMembers(Class, owner));
      return cache
        .get(Class)!
        .map((member) => ({ ...member, ...settings.get(member.name), isResource: resources.has(member.name) }));
    });
  }

  return {
    modules,
    isCompiled: !!app.isCompiled,
    definitionsOf,
    membersOf: (entry) => [...new Map(definitionsOf(entry).map((member) => [member.name, member])).values()],
  };
}

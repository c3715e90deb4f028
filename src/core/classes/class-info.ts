import { fold } from '../base/names';
import type { Spec, Specs } from '../variables/spec';
import type { Context } from './context';

export const CLASS_INFO = Symbol.for('objenv.class');

/**
 * The key of a static hook that `@variable` may add. The base constructor calls it with the new instance, and returns
 * its result as `this`.
 */
export const BEFORE_FIELDS = Symbol.for('objenv.beforeFields');

/** The key under which a `@once` wrapper keeps the original method. */
export const ONCE = Symbol.for('objenv.once');

/**
 * The key under which a class keeps the definitions of its resources. Subclasses inherit the property, so one lookup tells
 * whether a class has any resources.
 */
export const RESOURCES = Symbol.for('objenv.resources');

/** Closes a resource. `true` leaves that to the resource's own `Symbol.asyncDispose` or `Symbol.dispose`. */
export type Closer = true | ((resource: unknown) => unknown);

export interface ResourceDefinition {
  readonly close?: Closer | undefined;
  /** Throws, rejects or gives `false` if the resource does not work. */
  readonly check?: ((resource: unknown) => unknown) | undefined;
}

export interface SettingOptions {
  /** Shown by `objenv show` and `objenv diff`. */
  readonly description?: string;
  /** Masks the setting's source and value in `objenv show` and `objenv diff`. */
  readonly secret?: boolean;
}

/** A test of the variables, which gives true if all is well. */
export type Rule = (vars: never, context: Context) => unknown;

/** Rules by the sentence that says what must hold. */
export type Rules = ReadonlyMap<string, Rule>;

/**
 * The metadata that `withVariables()`, `withRules()` or decorators attach to one class. It does not include the
 * parents'.
 */
export interface ClassInfo {
  variables?: Specs;
  /** The class is from `withDefaults()`, so its variables are inherited ones with another default. */
  givesDefaults?: boolean;
  rules?: Rules;
  settings?: Map<string, SettingOptions>;
  /** The variable behind each field that `@variable` decorates. */
  variableFields?: Map<string, string>;
  afterConstruction?: ((instance: object) => void)[];
  /** The name of the part that this class was copied from. Only the classes that `including()` makes have it. */
  part?: string;
  /** The part's own class, of which this one is a copy. */
  original?: object;
  /** `including()` has generated this class to hold the merged declaration of a variable that two parts declare. */
  isMerger?: boolean;
}

function own(holder: object | undefined, key: symbol | undefined): object | undefined {
  return holder && key && Object.hasOwn(holder, key) ? (holder as Record<symbol, object>)[key] : undefined;
}

export function ownInfo(Class: object): ClassInfo | undefined {
  // A standard decorator never sees the class, only its metadata object.
  return own(Class, CLASS_INFO) ?? own(own(Class, (Symbol as { metadata?: symbol }).metadata), CLASS_INFO);
}

export function originalOf<Class extends object>(Class: Class): Class {
  return (ownInfo(Class)?.original as Class | undefined) ?? Class;
}

/** Whether a class is `Environment` itself, from any copy of the package. */
export function isLibraryClass(Class: object): boolean {
  return Object.hasOwn(Class, 'withVariables');
}

/** A class's own or inherited switches. One that is not a boolean counts as absent. */
export type Statics = Partial<Readonly<Record<'deployed' | 'strict' | 'isolated', boolean | undefined>>>;

export function staticsOf(Class: object | undefined): Statics {
  const { deployed, strict, isolated } = (Class ?? {}) as Record<string, unknown>;
  const flag = (value: unknown): boolean | undefined => (typeof value === 'boolean' ? value : undefined);
  return { deployed: flag(deployed), strict: flag(strict), isolated: flag(isolated) };
}

/** A class's own `static variant`, which is never inherited. `false` says that the class is no variant. */
export function ownVariant(Class: object): string | false | undefined {
  const variant: unknown = Object.hasOwn(Class, 'variant') ? Reflect.get(Class, 'variant') : undefined;
  return variant === false || (typeof variant === 'string' && fold(variant)) ? variant : undefined;
}

/** A class and its parents, the root first. */
export function lineage<Class extends object>(leaf: Class): Class[] {
  const classes: Class[] = [];
  for (let next = leaf; Object.hasOwn(next, 'prototype'); next = Object.getPrototypeOf(next) as Class)
    classes.unshift(next);
  return classes;
}

/**
 * Pairs each class of a lineage with its display name. An anonymous class from `withVariables()` takes the name of its
 * subclass.
 */
export function namedLineage<Class extends { readonly name: string }>(
  leaf: Class,
  leafName: string,
): { Class: Class; owner: string }[] {
  let owner = leafName;
  return lineage(leaf)
    .reverse()
    .map((ancestor) => {
      owner = ownInfo(ancestor)?.part ?? ((ancestor !== leaf && ancestor.name) || owner);
      return { Class: ancestor, owner };
    })
    .reverse();
}

/** The declarations of a class. A subclass's declaration replaces its parent's, but a secret stays one. */
export function specsOfClass(Class: object): Specs {
  const specs = new Map<string, Spec>();
  function declare(spec: Spec, name: string): void {
    const staysSecret = specs.get(name)?.isSecret && !spec.isSecret && !spec.isPublic && !spec.role;
    specs.set(name, staysSecret ? { ...spec, isSecret: true } : spec);
  }
  for (const ancestor of lineage(Class)) ownInfo(ancestor)?.variables?.forEach(declare);
  return specs;
}

/** Whether a class inherits from another or includes it, and so may replace its members. */
export function buildsOn(Class: object, Other: object): boolean {
  return lineage(Class).some((ancestor) => originalOf(ancestor) === Other);
}

export interface ClassRule {
  readonly sentence: string;
  readonly test: Rule;
  /** The class of the lineage that states the rule. */
  readonly Class: object;
}

/** The rules of a class. A rule replaces an inherited one of the same sentence, but never another part's. */
export function rulesOfClass(Leaf: object): ClassRule[] {
  const bySentence = new Map<string, ClassRule[]>();
  for (const Class of lineage(Leaf)) {
    ownInfo(Class)?.rules?.forEach((test, sentence) => {
      const others = bySentence.get(sentence)?.filter((rule) => !buildsOn(originalOf(Class), originalOf(rule.Class)));
      bySentence.set(sentence, [...(others ?? []), { sentence, test, Class }]);
    });
  }
  return [...bySentence.values()].flat();
}

export function ownResources(Class: object): ReadonlyMap<string, ResourceDefinition> | undefined {
  return own(Class, RESOURCES) as ReadonlyMap<string, ResourceDefinition> | undefined;
}

/** Returns a class's source without its methods, which leaves the code that runs while an instance is constructed. */
export function constructionCode(Class: { prototype: object }): string {
  const methods = Object.values(Object.getOwnPropertyDescriptors(Class.prototype))
    .flatMap(({ value, get, set }): unknown[] => [value, get, set])
    .filter((member) => typeof member === 'function' && member !== Class);
  return methods.reduce<string>((code, method) => code.replace(String(method), ''), String(Class));
}

/** Members of `Environment` itself, which are never settings. */
export const RESERVED_NAMES: readonly string[] = ['constructor', 'context', 'vars', 'mustImplement', 'toJSON'];

/** The statics that this package reads. */
export const STATICS = ['strict', 'isolated', 'deployed', 'variant', 'secretStores', 'onlyOnHost', 'deployments'];

// An editor follows a variable to its declaration only through types that map over the `keyof` of one type.
// `& {}` makes it show such a type's members in place of its name.
import type { Declarations, Presence, Values, Variable } from '../variables/variable';
import type { Context } from './context';

export type AnyClass = abstract new (...parameters: never[]) => object;

/**
 * Each `withVariables()` adds one of these to the instance type. None of the members exists at run time.
 * Intersected functions are overloads and inference takes the last, so a subclass's answer replaces its parent's.
 */
export interface HasVariables<Vars, Every = Vars, Declared = unknown> {
  /** A redeclared variable has its new type here. */
  readonly '~latest': () => Vars;
  /** A redeclared variable has all its types at once here, so the subclass stays assignable to its parent. */
  readonly '~every': () => Every;
  /** The latest declarations, from which `withDefaults()` learns what a default may be. */
  readonly '~declared'?: () => Declared;
}

type Marker = keyof HasVariables<unknown>;
type Last<Overloads> = Overloads extends () => infer Vars ? Vars : unknown;
type InstanceOf<Class> = Class extends abstract new (...parameters: never[]) => infer Instance ? Instance : never;
type Inherited<Class, Key extends Marker> =
  InstanceOf<Class> extends { readonly [Name in Key]?: infer Own } ? Last<Own> : unknown;

/** The names of variables without their types, since two that conflict would turn an intersection into `never`. */
type Names<Vars> = { [Name in keyof Vars]: unknown };
type TypeIn<Vars, Name, Otherwise = unknown> = Name extends keyof Vars ? Vars[Name] : Otherwise;
type Replaced<Old, New, Both = Names<Old> & Names<New>> = {
  readonly [Name in keyof Both]: TypeIn<New, Name, TypeIn<Old, Name>>;
} & {};
type Narrowed<Old, New> = { readonly [Name in keyof New]: New[Name] & TypeIn<Old, Name> } & {};
/**
 * Uses one type for both markers unless a redeclaration widens a variable, so that an editor's tooltip shows it only
 * once.
 */
type Layer<Vars, Old, Declared> = HasVariables<Vars, Vars extends Old ? Vars : Narrowed<Old, Vars>, Declared>;

/**
 * The type of `vars`. Inside a class `this` is generic, so TypeScript defers this conditional type, and a read gets the
 * latest declaration's type.
 */
export type VarsOf<Instance extends HasVariables<unknown>> = [Instance] extends [unknown]
  ? Last<Instance['~every']>
  : Last<Instance['~latest']>;

/**
 * Adding this impossible type to a parameter links each key to the inherited declaration, so that an editor renames
 * both together.
 */
export type Redeclarations<Base> = Names<Inherited<Base, '~latest'>> & (new () => never);

export type WithVariables<Base extends AnyClass, Declared extends Declarations> = Base &
  (new (
    // eslint-disable-next-line @typescript-eslint/no-explicit-any -- TypeScript knows a mixin only by this signature.
    ...parameters: any[]
  ) => Layer<
    Replaced<Inherited<Base, '~latest'>, Values<Declared>>,
    Inherited<Base, '~every'>,
    Replaced<Inherited<Base, '~declared'>, Declared>
  >);

/** A variable's declaration once it has a default. One that a schema declares has the schema's output. */
export type Defaulted<Base, Name> =
  TypeIn<Inherited<Base, '~declared'>, Name> extends Variable<infer Value, Presence, infer Text>
    ? Variable<Value, 'defaulted', Text>
    : Variable<Exclude<TypeIn<Inherited<Base, '~latest'>, Name>, undefined>, 'defaulted'>;

type DefaultOf<Declared> =
  Declared extends Variable<infer Value, 'defaulted', infer Text> ? Exclude<Value, undefined> | Text : never;

/** What `withDefaults()` takes for each variable. */
export type DefaultsFor<Base, Vars = Inherited<Base, '~latest'>> = {
  [Name in keyof Vars]: DefaultOf<Defaulted<Base, Name>>;
};

/** The argument of `withRules()`. Each rule gets the variables that the class has declared so far. */
export type RulesFor<Base> = Readonly<Record<string, (vars: Inherited<Base, '~latest'>, context: Context) => boolean>>;

export type Part = abstract new (...parameters: never[]) => HasVariables<unknown>;

type Intersection<Union> = (Union extends unknown ? (member: Union) => void : never) extends (member: infer All) => void
  ? All
  : never;
/**
 * Wraps a class's variables in an object. Otherwise a part with no variables would turn the whole union into `unknown`.
 */
type Boxed<Class, Key extends Marker> = Class extends unknown ? { vars: Inherited<Class, Key> } : never;
type AllVars<Classes, Key extends Marker> = TypeIn<Intersection<Boxed<Classes, Key>>, 'vars'>;
type Joined<Classes> = Layer<
  Replaced<unknown, AllVars<Classes, '~latest'>>,
  AllVars<Classes, '~every'>,
  AllVars<Classes, '~declared'>
>;

/**
 * The class that `including()` returns. It is an intersection, because a mapped type would turn methods into properties
 * and drop protected ones.
 */
export type Including<Base extends AnyClass, Parts extends readonly Part[]> = Base &
  // eslint-disable-next-line @typescript-eslint/no-explicit-any -- TypeScript knows a mixin only by this signature.
  (new (...parameters: any[]) => Intersection<InstanceOf<Parts[number]>> & Joined<Base | Parts[number]>);

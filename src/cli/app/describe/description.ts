// An environment as plain data, from which `show`, `diff` and `diff --base` draw. Making it calls no setting.
import type { Fact } from '../display';

/** One thing that can be compared with its namesake in another environment or revision. */
export interface Item {
  readonly name: string;
  /** The name as it is printed, such as `port()`. */
  readonly label: string;
  /** The class that it comes from. */
  readonly owner: string | undefined;
  /** Its source or its declaration in words, with secrets masked. */
  readonly text: string;
  readonly description?: string | undefined;
  /** Equal for two items that are the same, even where the text is cut or masked. */
  readonly fingerprint: string;
}

export type Items<Kind extends Item = Item> = ReadonlyMap<string, Kind>;

/** What one class says of a setting or a variable. */
export interface Definition {
  readonly owner: string;
  readonly place: string | undefined;
  readonly text: string;
}

export interface SettingItem extends Item {
  /** Its text before that is cut short. */
  readonly wholeText: string;
  readonly isPublic: boolean;
  readonly isSecret: boolean;
  readonly isResource: boolean;
  /** From the winner to the root, each with the variables that it reads. One that the winner never reaches is hidden. */
  readonly definitions: readonly (Definition & { readonly reads: readonly string[]; readonly isHidden: boolean })[];
  /** A fingerprint of the winner's own code. */
  readonly code: string;
  /** A fingerprint of each constant, private member or parent's method that it uses. */
  readonly uses: Readonly<Record<string, string>>;
  /** The settings and statics that it uses, and `context` if it reads that. */
  readonly calls: readonly string[];
  readonly reads: readonly string[];
  /** The project's other files that it imports from. */
  readonly modules: readonly string[];
}

/** What a variable's declaration demands of a value. */
export interface Demands {
  readonly need: 'required' | 'sometimes' | 'optional' | 'forbidden' | 'ignored';
  readonly type: string;
  readonly takesAnyText: boolean;
  readonly choices: readonly string[] | undefined;
  readonly min: number;
  readonly max: number;
  /** Fingerprints of its checks, conditions and schemas. */
  readonly checks: readonly string[];
  readonly allowsEmpty: boolean;
  readonly groups: readonly string[] | undefined;
}

export interface VariableItem extends Item {
  readonly isSecret: boolean;
  readonly isExported: boolean;
  /** The classes that declare it or give it a default, the last first. */
  readonly definitions: readonly Definition[];
  /** The phrases that `text` is joined from. */
  readonly facts: readonly Fact[];
  readonly formerNames: readonly string[];
  readonly demands: Demands;
  /** A fingerprint of what decides its value: the type, the default and the transforms. */
  readonly valueFingerprint: string;
  /** Equal for two declarations that differ only in the value of their default. */
  readonly fingerprintWithoutDefault: string;
}

export interface RuleItem extends Item {
  /** The variables that a rule of `withRules()` reads. Other items of this kind, such as `strict`, have no list. */
  readonly reads?: readonly string[];
  /** The rule may hold in one environment and not in another, with the same values. */
  readonly readsContext?: boolean;
}

export interface Description {
  readonly settings: Items<SettingItem>;
  readonly variables: Items<VariableItem>;
  /** How the class starts: `strict`, `isolated`, `secretStores`, the files that it reads, and its rules. */
  readonly rules: Items<RuleItem>;
  /** Its other statics, its constructors, the closers of its resources, and its context. */
  readonly statics: Items;
}

/** The same name in each of several descriptions, where they do not all agree. */
export interface Difference<Kind extends Item> {
  readonly name: string;
  readonly sides: readonly (Kind | undefined)[];
}

export function differences<Kind extends Item>(sides: readonly Items<Kind>[]): Difference<Kind>[] {
  const names = new Set(sides.flatMap((items) => [...items.keys()]));
  return Array.from(names, (name) => ({ name, sides: sides.map((items) => items.get(name)) })).filter(
    ({ sides: [first, ...others] }) => others.some((other) => other?.fingerprint !== first?.fingerprint),
  );
}

/** What differs in each part of a description. A new part does not compile until it is compared. */
export type Comparison = {
  readonly [Part in keyof Description]: Description[Part] extends Items<infer Kind> ? Difference<Kind>[] : never;
};

/** The one comparison of descriptions, between environments and between revisions alike. */
export function compareDescriptions(sides: readonly Description[]): Comparison {
  return {
    settings: differences(sides.map(({ settings }) => settings)),
    variables: differences(sides.map(({ variables }) => variables)),
    rules: differences(sides.map(({ rules }) => rules)),
    statics: differences(sides.map(({ statics }) => statics)),
  };
}

export function byName<Kind extends Item>(items: readonly Kind[]): Map<string, Kind> {
  return new Map(items.map((item) => [item.name, item]));
}

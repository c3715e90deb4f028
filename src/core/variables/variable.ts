import { didYouMean } from '../base/names';
import { isObject, isString } from '../base/objects';
import { usageError } from '../base/thrown';
import type { Spec, Specs, Step, VariableType } from './spec';
import { schemaSpec, type StandardSchema } from './types/schema';

/** What happens when a variable is not set: an error, `undefined`, or its default. */
export type Presence = 'required' | 'optional' | 'defaulted';
type Relaxed<Current extends Presence> = Current extends 'defaulted' ? Current : 'optional';

const CONTRADICTION = 'A variable cannot be both secret() and public(). Remove one.';

/**
 * The declaration of one variable. Every modifier returns a new declaration. `Text` is the text form that `default()`
 * also takes, such as `'30s'` for a duration.
 */
export class Variable<Value, Need extends Presence = 'required', Text = never> {
  /** @internal */
  declare readonly spec: Spec;
  /** Only for inference: it does not exist at run time. */
  declare readonly '~value': Need extends 'optional' ? Value | undefined : Value;

  /** @internal */
  constructor(spec: Spec) {
    this.spec = spec;
  }

  /** The value is `undefined` when the variable is not set. */
  optional(): Variable<Value, Relaxed<Need>, Text> {
    return modified(this, { isOptional: true });
  }

  /** The value when the variable is not set. It must pass the variable's own checks. */
  default(value: Value | Text): Variable<Value, 'defaulted', Text> {
    return modified(this, { fallback: fallbackFor(this.spec, value) });
  }

  /** Shown in errors, in `objenv setup` and in `.env.example`. */
  describe(text: string): Variable<Value, Need, Text> {
    return modified(this, { description: text });
  }

  /** A made-up value, shown wherever the description is. */
  example(text: string): Variable<Value, Need, Text> {
    return modified(this, { example: `${text}` });
  }

  /** Masks the value in errors and logs, and lets it come from the file that `NAME_FILE` points to. */
  secret(): Variable<Value, Need, Text> {
    if (this.spec.isPublic) throw usageError(CONTRADICTION);
    return modified(this, { isSecret: true });
  }

  /** Says that the value is no secret, whatever its name or its source suggests, so `publicSettings()` may hold it. */
  public(): Variable<Value, Need, Text> {
    if (this.spec.isSecret) throw usageError(CONTRADICTION);
    return modified(this, { isPublic: true });
  }

  /** A blank value counts as set. */
  allowEmpty(): Variable<Value, Need, Text> {
    return modified(this, { allowsEmpty: true });
  }

  /** Says that the text is meant as it is, even with quotes around it, a final line end or another sign of damage. */
  verbatim(): Variable<Value, Need, Text> {
    return modified(this, { isVerbatim: true });
  }

  /** An inclusive bound on a number, size or duration, or on the length of a string or list. */
  min(bound: Bound<Value, Text>): Variable<Value, Need, Text> {
    return modified(this, withBound(this.spec, 'min', bound));
  }

  /** An inclusive bound on a number, size or duration, or on the length of a string or list. */
  max(bound: Bound<Value, Text>): Variable<Value, Need, Text> {
    return modified(this, withBound(this.spec, 'max', bound));
  }

  /** Refuses a parsed value for which `test` returns false. The error shows `message`. The test cannot be async. */
  check(test: (value: Value) => boolean, message: string): Variable<Value, Need, Text> {
    return withStep(this, { kind: 'check', run: test, message: message ?? 'It fails a check.' });
  }

  /** Runs on a value that is set and on an earlier `default()`, never on `undefined`. */
  transform<Result>(convert: (value: Value) => Result): Variable<Result, Need> {
    return withStep(this, { kind: 'transform', run: convert });
  }

  /** Optional, unless `test` is true of the other variables' parsed values. */
  requiredWhen(test: (values: Readonly<Record<string, unknown>>) => unknown): Variable<Value, Relaxed<Need>, Text> {
    return modified(this, { isOptional: true, requiredWhen: [...(this.spec.requiredWhen ?? []), test] });
  }

  /** Optional, with one warning if it is set. */
  deprecated(reason: string): Variable<Value, Relaxed<Need>, Text> {
    return modified(this, { isOptional: true, deprecation: reason ?? '' });
  }

  /** Older names, tried in order where this one is unset or blank. Using one gives a deprecation warning. */
  formerly(...names: [string, ...string[]]): Variable<Value, Need, Text> {
    if (!names.length || !names.every((name) => isString(name) && name))
      throw usageError("formerly() takes names, as in formerly('PG_URL').");
    return modified(this, { formerNames: [...(this.spec.formerNames ?? []), ...names] });
  }

  /** Needed only when one of these groups is active. */
  group(...names: [string, ...string[]]): Variable<Value, Need, Text> {
    return modified(this, { groups: [...(this.spec.groups ?? []), ...names] });
  }

  /** Writes the variable's text to `process.env`, for libraries that read it there. */
  exported(): Variable<Value, Need, Text> {
    return modified(this, { isExported: true });
  }
}

function modified<Result>({ spec }: { spec: Spec }, change: Partial<Spec>): Result {
  return new Variable({ ...spec, ...change }) as Result;
}

function fallbackFor({ steps }: Spec, value: unknown): NonNullable<Spec['fallback']> {
  return { value, step: steps.findLastIndex(({ kind }) => kind === 'transform') + 1 };
}

/**
 * The declarations that `withDefaults()` changes.
 * @internal
 */
export function withNewDefaults(specs: Specs, defaults: unknown): Specs {
  if (!isObject(defaults)) throw usageError('withDefaults() takes an object, as in { POOL_SIZE: 50 }.');
  const changed = new Map<string, Spec>();
  for (const [name, value] of Object.entries(defaults)) {
    const spec = specs.get(name);
    if (!spec)
      throw usageError(
        `withDefaults() names ${name}, which is not declared.${didYouMean(name, [...specs.keys()]) || ' Declare it with withVariables() first.'}`,
      );
    if (spec.role)
      throw usageError(`withDefaults() names ${name}, which is ${spec.role}. Declare it again with withVariables().`);
    if (value === undefined || (Object(value) as { spec?: Spec }).spec?.type?.parse)
      throw usageError(
        `withDefaults() needs a plain value for ${name}. To change its declaration, use withVariables().`,
      );
    changed.set(name, { ...spec, fallback: { ...fallbackFor(spec, value), isFromSubclass: true } });
  }
  return changed;
}

function withStep<Result>(variable: { spec: Spec }, step: Step): Result {
  return modified(variable, { steps: [...variable.spec.steps, step] });
}

export interface Declaration<Value = unknown> {
  readonly '~value': Value;
}

export type Declarations = Readonly<Record<string, Declaration | StandardSchema>>;

type ValueOf<Declared> = Declared extends Declaration
  ? Declared['~value']
  : Declared extends StandardSchema<infer Output>
    ? Output
    : never;

/** The values of a set of declarations: what `this.vars` and `readVariables()` give. */
export type Values<Declared extends Declarations> = { readonly [Name in keyof Declared]: ValueOf<Declared[Name]> } & {};

function isSchema(value: unknown): value is StandardSchema {
  return !!(value as Partial<StandardSchema> | null | undefined)?.['~standard']?.validate;
}

/** @internal */
export function specOf(declaration: unknown, place: string): Spec {
  const { spec } = Object(declaration) as { spec?: Spec };
  if (spec?.type) return spec;
  if (isSchema(declaration)) return schemaSpec(declaration, true);
  throw usageError(`${place} is not a declaration. Call a type, as in v.string(), or give a Standard Schema.`);
}

/** @internal */
export function specsOf(declarations: Declarations): Specs {
  if (isSchema(declarations))
    throw usageError("Give a schema for each variable, as in zod's schema.shape or valibot's schema.entries.");
  if (!isObject(declarations)) throw usageError('Declare variables in an object, as in { PORT: v.port() }.');
  const specs = new Map<string, Spec>();
  for (const name of Object.keys(declarations)) specs.set(name, specOf(declarations[name], name));
  return specs;
}

/** What `min()` and `max()` take: nothing, unless the value is a number, a list or any string. */
export type Bound<Value, Text> = [Value] extends [number | readonly unknown[]]
  ? number | Text
  : [Value, string] extends [string, Value]
    ? number
    : never;

function sizeOf(value: unknown): number {
  if (typeof value === 'number') return value;
  if (isString(value) || Array.isArray(value)) return [...value].length;
  throw usageError('min() and max() are for a number, a size, a duration, a string or a list.');
}

function limitText(type: VariableType, bound: unknown): string {
  const unit = type.unit ?? (type.isText ? 'character' : undefined);
  if (unit) return `${bound} ${unit}${bound === 1 ? '' : 's'}`;
  return (type.isScalar && type.format?.(bound)) || `${bound}`;
}

/** The change to a declaration. The bound joins the type's wording, so whatever shows the type states it. */
export function withBound({ type, steps }: Spec, side: 'min' | 'max', bound: unknown): Partial<Spec> {
  const isConverted = steps.some(({ kind }) => kind === 'transform');
  const limit = isString(bound) && !isConverted ? type.parse(bound) : bound;
  if (typeof limit !== 'number' || Number.isNaN(limit))
    throw usageError(`${side}() takes a number. For a size or a duration it also takes a string such as '1m'.`);
  const [words, run] =
    side === 'min'
      ? ['at least', (value: unknown): boolean => sizeOf(value) >= limit]
      : ['at most', (value: unknown): boolean => sizeOf(value) <= limit];
  const step: Step = {
    kind: 'bound',
    run,
    side,
    limit,
    message: `It is ${side === 'min' ? 'under' : 'over'} that limit.`,
  };
  const expected = `${type.expected}, ${words} ${isConverted ? `${limit} once transformed` : limitText(type, bound)}`;
  return { type: { ...type, expected, unbounded: type.unbounded ?? type.expected }, steps: [...steps, step] };
}

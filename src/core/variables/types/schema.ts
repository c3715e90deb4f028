import { isPromise, isString } from '../../base/objects';
import { usageError } from '../../base/thrown';
import { refuse, refuseFor, type Spec, type VariableType } from '../spec';

/** The part of the Standard Schema interface that is needed here: https://standardschema.dev */
export interface StandardSchema<Output = unknown> {
  readonly '~standard': {
    readonly validate: (value: unknown) => unknown;
    readonly types?: { readonly output: Output } | undefined;
  };
}

export interface SchemaOptions {
  /** Hands an unset or blank variable to the schema as `undefined`, so that its own default and optionality hold. */
  readonly whenUnset?: boolean;
}

/** Where zod, valibot, arktype and Joi keep a description. The standard has no place for one. */
interface Described {
  readonly description?: unknown;
  readonly meta?: Described;
  readonly _flags?: Described;
  readonly pipe?: unknown;
  readonly wrapped?: Described;
  readonly def?: { readonly innerType?: Described; readonly in?: Described };
}

function descriptionOf(schema: Described | undefined): string | undefined {
  if (!schema) return undefined;
  // An arktype schema is a function, and makes a description up unless its metadata has one.
  if (typeof schema === 'function') return descriptionOf({ ...(schema as Described).meta });
  if (isString(schema.description)) return schema.description;
  const { _flags, pipe, wrapped, def } = schema;
  const inner = [_flags, ...(Array.isArray(pipe) ? (pipe as Described[]) : []), wrapped, def?.innerType, def?.in];
  return inner.map(descriptionOf).findLast(Boolean);
}

interface Issue {
  readonly message: string;
  readonly path?: readonly (PropertyKey | { readonly key: PropertyKey })[];
}

/** An issue's message, after the field that it is about. arktype and Joi name the field themselves. */
function describeIssue({ message, path = [] }: Issue): string {
  const field = Array.from(path, (step) => String(typeof step === 'object' ? step.key : step)).join('.');
  return !field || message.startsWith(`${field} `) || message.includes(`"${field}"`) ? message : `${field}: ${message}`;
}

export function schemaSpec(schema: StandardSchema, asksWhenUnset: boolean): Spec {
  const standard = schema?.['~standard'];
  if (!standard) throw usageError('v.schema() takes a Standard Schema.');

  function parse(text?: string): unknown {
    const result = standard.validate(text) as { value?: unknown; issues?: readonly Issue[] };
    if (isPromise(result)) {
      result.catch(() => undefined);
      // zod answers with a promise in both cases.
      return refuse(
        'The schema is async, or a transform of it threw on this value. An async part belongs in a method.',
      );
    }
    if (!result.issues) return result.value;
    return refuseFor({ kind: 'rejected', reason: Array.from(result.issues, describeIssue).join('; ') });
  }

  const type: VariableType = {
    expected: 'a value that its schema accepts',
    // A schema's output need not be a valid input.
    format: () => undefined,
    schema: standard,
    parse,
    // The declaration stands in for the schema's own call, which would have had the text as it is.
    ...(asksWhenUnset && { whenUnset: () => parse(), keepsSpaces: true }),
  };
  return { type, steps: [], description: descriptionOf(schema as Described) };
}

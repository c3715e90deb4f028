import { usageError } from '../../errors/thrown';
import { isPromise } from '../../objects/objects';
import { refuse, refuseFor } from '../refusal';
import type { VariableType } from '../spec';

/** The part of the Standard Schema interface that is needed here: https://standardschema.dev */
export interface StandardSchema<Output = unknown> {
  readonly '~standard': {
    readonly validate: (value: unknown) => unknown;
    readonly types?: { readonly output: Output } | undefined;
  };
}

export function fromSchema(schema: StandardSchema): VariableType {
  const standard = schema?.['~standard'];
  if (!standard) throw usageError('v.schema() takes a Standard Schema.');
  return {
    expected: 'a value that its schema accepts',
    // A schema's output need not be a valid input.
    format: () => undefined,
    schema: standard,
    parse(text) {
      const result = standard.validate(text) as { value?: unknown; issues?: readonly { message: string }[] };
      if (isPromise(result)) {
        result.catch(() => undefined);
        return refuse('The schema is async, but variables are read synchronously. Move its async part into a method.');
      }
      if (!result.issues) return result.value;
      return refuseFor({ kind: 'rejected', reason: Array.from(result.issues, (issue) => issue.message).join('; ') });
    },
  };
}

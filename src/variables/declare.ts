import { usageError } from '../errors/thrown';
import { isObject } from '../objects/objects';
import type { Spec, VariableType } from './spec';
import { string } from './types/string';
import { specOf, Variable, type Declaration } from './variable';

export function declare<Result>(type: VariableType, more?: Partial<Spec>): Result {
  return new Variable({ type, steps: [], ...more }) as Result;
}

/** JavaScript has no compiler to catch v.string({ default: 'x' }), a habit from other libraries. */
export function withoutOptions<Result>(type: VariableType): () => Result {
  return (unexpected?: unknown) => {
    if (unexpected !== undefined)
      throw usageError(
        `The type for ${type.expected} takes no arguments. Chain modifiers, as in v.string().default('x').`,
      );
    return declare(type);
  };
}

export function onlyOptions<Given extends object>(options: Given, ...known: string[]): Given {
  if (!isObject(options) || Object.keys(options).some((key) => !known.includes(key)))
    throw usageError(`This type takes only the options { ${known.join(', ')} }. Chain modifiers for the rest.`);
  return options;
}

/** A type that is built from others, each text unless it is given. The whole is secret if any part is. */
export function composed<Result>(
  parts: readonly (Declaration | undefined)[],
  build: (...specs: Spec[]) => VariableType,
): Result {
  const specs = parts.map((part) => specOf(part ?? declare(string), 'A part of v.array(), v.record() or v.union()'));
  return declare({ ...build(...specs), parts: specs }, { isSecret: specs.some((spec) => spec.isSecret) });
}

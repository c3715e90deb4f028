import { ObjenvError } from '../base/errors';
import { didYouMean } from '../base/names';
import { isString } from '../base/objects';
import type { Resolution } from '../plan/resolution';
import { variablesError } from '../reporting/error-report';
import { redactor } from '../reporting/redact';
import { secretsOf, shownValue } from '../reporting/secret-values';
import { isMasked } from '../secrets/secrecy';
import { isFailed, type VariableResult } from '../variables/evaluate';
import type { Specs } from '../variables/spec';

export const INSPECT = Symbol.for('nodejs.util.inspect.custom');

/** A name that is surely meant as a variable's, unlike `then` or `toJSON`, which other code probes for. */
export const VARIABLE_NAME = /^[A-Z][A-Z\d_]*$/;

export type Vars = Readonly<Record<string, unknown>>;

function maskedCopy(resolution: Resolution): Vars {
  const redact = redactor(secretsOf(resolution));
  const shown = (result: VariableResult): unknown =>
    isFailed(result) || result.status === 'inactive' ? `[${result.status}]` : shownValue(result, redact);
  return Object.fromEntries(resolution.results.map((result) => [result.name, shown(result)]));
}

// A registered symbol, because a reload may be made by another copy of the package than the start was.
const HIDDEN_VALUES = Symbol.for('objenv.held');

/**
 * Keeps the values in private fields, so that printers which skip custom inspection, such as console.dir, cannot show
 * secrets.
 */
class HiddenValues {
  readonly #resolution: Resolution;
  readonly #values: readonly unknown[];

  constructor(resolution: Resolution) {
    this.#resolution = resolution;
    this.#values = resolution.results.map(({ value }) => value);
  }

  read(index: number): unknown {
    return this.#values[index] ?? this.#readEmpty(this.#resolution.results[index]);
  }

  masked(): Vars {
    return maskedCopy(this.#resolution);
  }

  #readEmpty(result: VariableResult | undefined): unknown {
    if (result && isFailed(result)) throw variablesError(this.#resolution, [result]);
    if (result?.status !== 'inactive') return result?.value;
    throw new ObjenvError(
      'OBJENV_INACTIVE_GROUP',
      `${result.name} is in the group ${result.spec.groups?.join(', ')}, which is not active. Add it to the groups option or OBJENV_GROUPS.`,
    );
  }
}

interface HasHiddenValues {
  readonly [HIDDEN_VALUES]: HiddenValues;
}

function masked(this: HasHiddenValues): Vars {
  return this[HIDDEN_VALUES].masked();
}

/** Only a name that is not on `vars` reaches this proxy, so real reads pay nothing. */
function createPrototype(specs: Specs): object {
  return new Proxy(
    { toJSON: masked, [INSPECT]: masked },
    {
      get(target, name, receiver) {
        if (isString(name) && VARIABLE_NAME.test(name)) {
          throw new ObjenvError(
            'OBJENV_UNDECLARED',
            `${name} is not declared. Add it to the declarations.${didYouMean(name, [...specs.keys()])}`,
          );
        }
        return Reflect.get(target, name, receiver) as unknown;
      },
    },
  );
}

/** Whether a value may hold a secret, and so is kept from printers that skip custom inspection. A getter is slower to read. */
function needsGetter(result: VariableResult): boolean {
  const { resolved, value } = result;
  const mayHoldOne = typeof value === 'object' || !!resolved?.references || (isString(value) && /[@= "]/.test(value));
  return mayHoldOne || isMasked(result);
}

function describeProperty(result: VariableResult, index: number, earlier: Vars | undefined): PropertyDescriptor {
  const { name, status, value } = result;
  if (!needsGetter(result) && status !== 'inactive' && !isFailed(result)) return { enumerable: true, value };
  function get(this: HasHiddenValues): unknown {
    return this[HIDDEN_VALUES].read(index);
  }
  return {
    enumerable: status !== 'inactive',
    get: (earlier && Object.getOwnPropertyDescriptor(earlier, name)?.get) ?? get,
  };
}

/**
 * The frozen object of values. It shares the prototype and the getters of an `earlier` one of the same declarations, since
 * the engine would otherwise take each reload's for a new kind of object, and read all of them slowly.
 */
export function createVars(resolution: Resolution, earlier?: Vars): Vars {
  const prototype = earlier ? (Object.getPrototypeOf(earlier) as object) : createPrototype(resolution.plan.specs);
  const vars = Object.create(prototype, { [HIDDEN_VALUES]: { value: new HiddenValues(resolution) } }) as Vars;
  resolution.results.forEach((result, index) =>
    Object.defineProperty(vars, result.name, describeProperty(result, index, earlier)),
  );
  return Object.freeze(vars);
}

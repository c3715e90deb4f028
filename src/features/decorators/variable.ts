import 'reflect-metadata';
import { defineHidden } from '../../core/base/objects';
import { usageError } from '../../core/base/thrown';
import { BEFORE_FIELDS } from '../../core/classes/class-info';
import { commandHooks } from '../../core/instance/command-hooks';
import type { Spec, VariableType } from '../../core/variables/spec';
import { boolean } from '../../core/variables/types/boolean';
import { number } from '../../core/variables/types/number';
import { string } from '../../core/variables/types/string';
import { specOf, type Declaration } from '../../core/variables/variable';
import { decoratedMember } from './decorated-member';
import { guardFields } from './guard-fields';

/** The field need not allow `undefined`, since its initial value stands in for an unset variable. */
export interface VariableDecorator<Value> {
  <Field>(
    value: undefined,
    context: ClassFieldDecoratorContext<object, Field> &
      ([Exclude<Value, undefined>] extends [Field] ? unknown : never),
  ): void;
  (prototype: object, name: string): void;
}

type Finisher = (instance: object) => void;

function inferredSpec(name: string, field: string, prototype: object | undefined): Spec {
  const fieldType: unknown =
    prototype && !commandHooks.get()?.hidesTypeMetadata && Reflect.getOwnMetadata('design:type', prototype, field);
  const type = new Map<unknown, VariableType>([
    [String, string],
    [Number, number],
    [Boolean, boolean],
  ]).get(fieldType);
  if (type) return { type, steps: [] };
  throw usageError(
    `@variable('${name}') on ${field} has no type. Pass one, as in @variable('${name}', v.string()). ` +
      'It is inferred only with experimentalDecorators and emitDecoratorMetadata, from a field typed string, number or boolean.',
  );
}

function readVariable(instance: object, name: string, initial: unknown): unknown {
  const { vars } = instance as { vars?: Record<string, unknown> };
  if (!vars) throw usageError(`@variable('${name}') needs a class that extends Environment.`);
  return vars[name] === undefined ? initial : vars[name];
}

/** A legacy decorator puts an accessor on the prototype. */
function supplyLegacy(name: string, field: string, afterConstruction: Finisher[]): PropertyDescriptor {
  const initialValues = new WeakMap<object, unknown>();
  // From ES2022 on the field is then defined on the instance, over the accessor, and no decorator is told.
  afterConstruction.push((instance) => {
    const defined = Object.getOwnPropertyDescriptor(instance, field);
    if (defined && Reflect.deleteProperty(instance, field)) initialValues.set(instance, defined.value);
  });
  return {
    configurable: true,
    get(this: object) {
      return readVariable(this, name, initialValues.get(this));
    },
    set(this: object, value: unknown) {
      initialValues.set(this, value);
    },
  };
}

/**
 * Gives a field its value under a standard decorator. With lazy validation, an invalid value must not throw until the
 * field is read.
 */
function supplyStandard(
  name: string,
  context: ClassMemberDecoratorContext,
  afterConstruction: Finisher[],
): (this: object, initial: unknown) => unknown {
  const unreadable = new WeakSet<object>();
  const deferError: Finisher = (instance) => {
    if (unreadable.delete(instance))
      Object.defineProperty(instance, context.name, {
        configurable: true,
        enumerable: false,
        get: () => readVariable(instance, name, undefined),
      });
  };
  context.addInitializer(function () {
    deferError(this as object);
  });
  // Deno never calls a field's addInitializer.
  afterConstruction.push(deferError);
  return function (initial) {
    try {
      return readVariable(this, name, initial);
    } catch {
      unreadable.add(this);
      return undefined;
    }
  };
}

/** Declares a variable, as `withVariables()` does, and makes the field give its value. */
export function variable<Value = never>(name: string, type?: Declaration<Value>): VariableDecorator<Value> {
  if (typeof name !== 'string' || !name)
    throw usageError("@variable takes the variable's name, as in @variable('PORT', v.port()).");
  return (target: unknown, key: unknown, descriptor?: PropertyDescriptor) => {
    const { name: field, context, info } = decoratedMember('variable', ['field'], target, key, descriptor);
    const record = info();
    const spec =
      type == null ? inferredSpec(name, field, context ? undefined : (target as object)) : specOf(type, name);
    record.variables = new Map<string, Spec>(record.variables).set(name, spec);
    (record.variableFields ??= new Map()).set(field, name);
    record.afterConstruction ??= [];
    if (context) return supplyStandard(name, context, record.afterConstruction);
    defineHidden((target as object).constructor, BEFORE_FIELDS, guardFields);
    return supplyLegacy(name, field, record.afterConstruction);
  };
}

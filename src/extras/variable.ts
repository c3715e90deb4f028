import 'reflect-metadata';
import { usageError } from '../common/errors';
import type { Spec } from '../variables/spec';
import { v } from '../variables/v';
import { specOf, type Declaration } from '../variables/variable';
import { decoratedMember } from './decorated-member';

export interface VariableDecorator<Value> {
  <Field>(value: undefined, context: ClassFieldDecoratorContext<object, Field> & ([Value] extends [Field] ? unknown : never)): void;
  (prototype: object, name: string): void;
}

function inferredType(name: string, field: string, prototype: object | undefined): Declaration {
  const fieldType: unknown = prototype && Reflect.getOwnMetadata('design:type', prototype, field);
  const declare = new Map<unknown, () => Declaration>([[String, v.string], [Number, v.number], [Boolean, v.boolean]]).get(fieldType);
  if (declare) return declare();
  throw usageError(
    `@variable('${name}') on ${field} has no type. Pass one, as in @variable('${name}', v.string()). ` +
      'It is inferred only with experimentalDecorators and emitDecoratorMetadata, from a field typed string, number or boolean.',
  );
}

/** An accessor, so that a bad variable under lazy validation throws when read and not in the constructor. */
function accessorFor(name: string): PropertyDescriptor {
  const initialValues = new WeakMap<object, unknown>();
  return {
    configurable: true,
    get(this: { vars?: Record<string, unknown> }) {
      if (!this.vars) throw usageError(`@variable('${name}') needs a class that extends Environment.`);
      const value = this.vars[name];
      return value === undefined ? initialValues.get(this) : value;
    },
    set(this: object, value: unknown) {
      if (initialValues.has(this)) throw usageError(`The field for ${name} is read-only. In a test, use overrideSettings().`);
      initialValues.set(this, value);
    },
  };
}

/** Declares a variable, as `withVariables()` does, and makes the field give its value. */
export function variable<Value = never>(name: string, type?: Declaration<Value>): VariableDecorator<Value> {
  if (typeof name !== 'string' || !name) throw usageError("@variable takes the variable's name, as in @variable('PORT', v.port()).");
  return (target: unknown, key: unknown, descriptor?: PropertyDescriptor) => {
    const { name: field, context, info } = decoratedMember('variable', ['field'], target, key, descriptor);
    const record = info();
    const spec = specOf(type ?? inferredType(name, field, context ? undefined : (target as object)), name);
    record.variables = new Map<string, Spec>(record.variables).set(name, spec);
    (record.variableFields ??= new Map()).set(field, name);

    const accessor = accessorFor(name);
    const replaceField = (instance: object): void => {
      const defined = Object.getOwnPropertyDescriptor(instance, field);
      if (!defined || !('value' in defined)) return;
      accessor.set!.call(instance, defined.value);
      Object.defineProperty(instance, field, { ...accessor, enumerable: false });
    };
    if (context) {
      context.addInitializer(function () {
        replaceField(this as object);
      });
      return undefined;
    }
    // From ES2022 on the field is defined on the instance, over the prototype's accessor, and no decorator is told.
    (record.afterConstruction ??= []).push(replaceField);
    return accessor;
  };
}

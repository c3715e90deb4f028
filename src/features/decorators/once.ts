import { isPromise } from '../../core/base/objects';
import { usageError } from '../../core/base/thrown';
import { ONCE } from '../../core/classes/class-info';
import { decoratedMember } from './decorated-member';

type Method = (this: object) => unknown;

function remembering(name: string, method: Method): Method {
  if (method.length)
    throw usageError(
      `@once cannot decorate ${name}, which has parameters: every call would get the first call's result.`,
    );
  const results = new WeakMap<object, unknown>();
  function remembered(this: object): unknown {
    if (!results.has(this)) {
      const result = method.call(this);
      const forget = (error: unknown): never => {
        results.delete(this);
        throw error;
      };
      results.set(this, isPromise(result) ? result.catch(forget) : result);
    }
    return results.get(this);
  }
  return Object.assign(remembered, { [ONCE]: method });
}

/** Keeps a method's or getter's result for each instance. After a throw or a rejection, the next call tries again. */
export function once<This, Result>(
  method: (this: This) => Result,
  context: ClassMethodDecoratorContext<This> | ClassGetterDecoratorContext<This>,
): (this: This) => Result;
export function once<Value>(
  prototype: object,
  name: string,
  descriptor: TypedPropertyDescriptor<Value>,
): TypedPropertyDescriptor<Value>;
export function once(target: unknown, key: unknown, descriptor?: PropertyDescriptor): unknown {
  const { name, kind, context } = decoratedMember('once', ['method', 'getter'], target, key, descriptor);
  if (context) return remembering(name, target as Method);
  const slot = kind === 'getter' ? 'get' : 'value';
  return { ...descriptor, [slot]: remembering(name, descriptor?.[slot] as Method) };
}

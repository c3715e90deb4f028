import { defineHidden, isObject } from '../../core/base/objects';
import { usageError } from '../../core/base/thrown';
import { CLASS_INFO, type ClassInfo } from '../../core/classes/class-info';

// Without this symbol, TypeScript gives standard decorators no metadata object.
(Symbol as { metadata?: symbol }).metadata ??= Symbol.for('Symbol.metadata');

/** The arguments of a decorator, whichever of the two dialects called it. */
export interface DecoratedMember {
  readonly name: string;
  readonly kind: string;
  /** Set for a standard decorator. */
  readonly context?: ClassMemberDecoratorContext;
  /** Returns the metadata of the class that is being defined. */
  info(): ClassInfo;
}

function legacyKind(descriptor: PropertyDescriptor | undefined): string {
  return descriptor?.get ? 'getter' : typeof descriptor?.value === 'function' ? 'method' : 'field';
}

export function decoratedMember(
  decorator: string,
  kinds: readonly string[],
  target: unknown,
  key: unknown,
  descriptor?: PropertyDescriptor,
): DecoratedMember {
  const context = isObject(key) ? (key as unknown as ClassMemberDecoratorContext) : undefined;
  const name = context ? context.name : key;
  const kind = context?.kind ?? legacyKind(descriptor);
  const isPublicToInstances = context ? !context.static && !context.private : typeof target !== 'function';
  if (typeof name !== 'string' || !isPublicToInstances || !kinds.includes(kind)) {
    throw usageError(
      `@${decorator} cannot decorate ${String(name ?? 'a class')}. Put it on a ${kinds.join(' or ')} that is neither static nor #private.`,
    );
  }
  const info = (): ClassInfo => {
    const holder: object | undefined = context ? context.metadata : (target as object).constructor;
    if (!holder)
      throw usageError(
        `@${decorator} needs decorator metadata. Use TypeScript 5.2 or later, or experimentalDecorators.`,
      );
    if (!Object.hasOwn(holder, CLASS_INFO)) defineHidden(holder, CLASS_INFO, {});
    return (holder as { [CLASS_INFO]: ClassInfo })[CLASS_INFO];
  };
  return context ? { name, kind, context, info } : { name, kind, info };
}

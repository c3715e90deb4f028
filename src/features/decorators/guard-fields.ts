import { constructionCode, isLibraryClass, lineage, ownInfo } from '../../core/classes/class-info';

// With experimentalDecorators at ES2022 or later, the compiler defines a field on the instance, over the accessor that
// @variable put on the prototype, and tells no decorator. Only a proxy can step in before the constructor reads it.

function mayReadBlankField(classes: readonly { prototype: object }[], fields: readonly string[]): boolean {
  const userClasses = classes.filter((ancestor) => !isLibraryClass(ancestor));
  const code = userClasses.map(constructionCode).join('\n');
  // Look for the bare name, which defines a field. An assignment such as `this.name = …` is harmless.
  const definesField = code.split(/[^\w$.]+/).some((word) => fields.includes(word));
  return definesField && /\bthis\b|\bsuper\./.test(code);
}

/**
 * Returns a proxy for the instance if a constructor or an initialiser could read a `@variable` field before it has its
 * value. Otherwise it returns the instance.
 */
export function guardFields(instance: object): object {
  const classes = lineage(instance.constructor);
  const fields = classes.flatMap((Class) => [...(ownInfo(Class)?.variableFields?.keys() ?? [])]);
  if (!mayReadBlankField(classes, fields)) return instance;
  const guarded: object = new Proxy(instance, {
    defineProperty(target, key, descriptor) {
      const isFieldDefinition = fields.includes(key as string) && descriptor.enumerable && descriptor.writable;
      // Turn the field's definition into an assignment, so that the accessor receives it as the initial value.
      return isFieldDefinition
        ? Reflect.set(target, key, descriptor.value, guarded)
        : Reflect.defineProperty(target, key, descriptor);
    },
  });
  return guarded;
}

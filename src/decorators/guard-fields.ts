import { constructionCode, isLibraryClass, lineage, ownInfo } from '../classes/class-info';

// With experimentalDecorators at ES2022 or later, the compiler defines a field on the instance, over the accessor that
// @variable put on the prototype, and tells no decorator. Only a proxy can step in before the constructor reads it.

function mayReadBlankField(classes: readonly { prototype: object }[], fields: readonly string[]): boolean {
  const userClasses = classes.filter((ancestor) => !isLibraryClass(ancestor));
  const code = userClasses.map(constructionCode).join('\n');
  // A definition has the name by itself, unlike the harmless assignment `this.name = …`.
  const definesField = code.split(/[^\w$.]+/).some((word) => fields.includes(word));
  return definesField && /\bthis\b|\bsuper\./.test(code);
}

/** The instance itself, unless its constructor or an initialiser could see a `@variable` field without its value. */
export function guardFields(instance: object): object {
  const classes = lineage(instance.constructor);
  const fields = classes.flatMap((Class) => [...(ownInfo(Class)?.variableFields?.keys() ?? [])]);
  if (!mayReadBlankField(classes, fields)) return instance;
  const guarded: object = new Proxy(instance, {
    defineProperty(target, key, descriptor) {
      const isFieldDefinition = fields.includes(key as string) && descriptor.enumerable && descriptor.writable;
      // As an assignment, it reaches the accessor and becomes the initial value.
      return isFieldDefinition
        ? Reflect.set(target, key, descriptor.value, guarded)
        : Reflect.defineProperty(target, key, descriptor);
    },
  });
  return guarded;
}

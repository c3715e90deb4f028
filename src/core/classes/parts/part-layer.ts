import { defineHidden } from '../../base/objects';
import { usageError } from '../../base/thrown';
import {
  buildsOn,
  CLASS_INFO,
  lineage,
  originalOf,
  ownInfo,
  ownResources,
  RESOURCES,
  type ClassInfo,
} from '../class-info';

export type Layer = new (...parameters: unknown[]) => object;

/** Which class last gave each field its value, by instance. */
const fieldOwners = new WeakMap<object, Map<PropertyKey, Layer>>();

export function clash(names: readonly string[], member: PropertyKey): Error {
  return usageError(
    `${names.join(' and ')} both define ${String(member)}. Rename it in one of them, or move it to a part that both include.`,
  );
}

/**
 * Runs one class's own constructor on an instance, which gives that its fields and #private members. A constructor's
 * `this` is whatever its parent returns, so for this one call the class has a parent that returns the instance.
 */
function initialise(Original: Layer, instance: object, parameters: unknown[]): void {
  const Parent = Object.getPrototypeOf(Original) as object;
  Object.setPrototypeOf(Original, function () {
    return instance;
  });
  try {
    Reflect.construct(Original, parameters, instance.constructor);
  } finally {
    Object.setPrototypeOf(Original, Parent);
  }
}

/**
 * Throws if a part's field would replace another part's member. This runs during construction, because fields cannot be
 * listed without an instance.
 */
function checkFields(Copy: Layer, instance: object, before: PropertyDescriptorMap): void {
  const owners = fieldOwners.get(instance) ?? new Map<PropertyKey, Layer>();
  fieldOwners.set(instance, owners);
  const isConflict = (Other: Layer): boolean =>
    !buildsOn(originalOf(Copy), originalOf(Other)) && !buildsOn(originalOf(Other), originalOf(Copy));
  const parts = lineage(instance.constructor as Layer).filter((Other) => ownInfo(Other)?.original);
  for (const [key, { value }] of Object.entries(Object.getOwnPropertyDescriptors(instance))) {
    if (Object.hasOwn(before, key) && Object.is(before[key]?.value, value)) continue;
    const definers = parts.filter(
      (Other) => owners.get(key) === Other || Object.hasOwn(Other.prototype as object, key),
    );
    const Conflict = definers.find(isConflict);
    if (Conflict) throw clash([Conflict.name, Copy.name], key);
    owners.set(key, Copy);
  }
}

/** A subclass of `Base` with what one class of a part defines, so that the part's members are inherited like any other. */
export function partLayer(Base: Layer, Original: Layer, name: string): Layer {
  class Copy extends Base {
    constructor(...parameters: unknown[]) {
      super(...parameters);
      const before = Object.getOwnPropertyDescriptors(this) as PropertyDescriptorMap;
      initialise(Original, this, parameters);
      checkFields(Copy, this, before);
    }
  }
  const { constructor: _, ...members } = Object.getOwnPropertyDescriptors(
    Original.prototype as object,
  ) as PropertyDescriptorMap;
  Object.defineProperties(Copy.prototype, members);
  if (ownResources(Original)) defineHidden(Copy, RESOURCES, ownResources(Original));
  const info: ClassInfo = { ...ownInfo(Original), original: Original, part: name };
  return Object.defineProperties(Copy, { name: { value: name }, [CLASS_INFO]: { value: info } });
}

/**
 * A global value that all copies of the package in a process share: the ESM and CommonJS builds, older versions, and
 * the command's own.
 */
export interface SharedSlot<Value> {
  get(): Value | undefined;
  set(value: Value | undefined): void;
  getOrCreate(create: () => Value): Value;
}

const slots = ((globalThis as Record<symbol, Record<string, unknown> | undefined>)[Symbol.for('objenv.shared')] ??= {});

/**
 * Returns the slot of this name. Never change a slot's name or the shape of its value, because older copies of the
 * package use them.
 */
export function sharedSlot<Value>(name: string): SharedSlot<Value> {
  return {
    get: () => slots[name] as Value | undefined,
    set: (value) => void (slots[name] = value),
    getOrCreate: (create) => (slots[name] ??= create()) as Value,
  };
}

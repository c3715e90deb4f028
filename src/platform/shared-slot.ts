/** One value that every copy of the package in a process agrees on: ESM, CommonJS, older ones and the command's own. */
export interface SharedSlot<Value> {
  get(): Value | undefined;
  set(value: Value | undefined): void;
  getOrCreate(create: () => Value): Value;
}

const slots = ((globalThis as Record<symbol, Record<string, unknown> | undefined>)[Symbol.for('objenv.shared')] ??= {});

/** The module that owns a slot declares it. Its name and its shape are released, since older copies use them. */
export function sharedSlot<Value>(name: string): SharedSlot<Value> {
  return {
    get: () => slots[name] as Value | undefined,
    set: (value) => void (slots[name] = value),
    getOrCreate: (create) => (slots[name] ??= create()) as Value,
  };
}

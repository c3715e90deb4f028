import { VERSION, versionError } from './version';

/** A global value that all copies of the package in a process share: the ESM and CommonJS builds, and the command's own. */
export interface SharedSlot<Value> {
  get(): Value | undefined;
  set(value: Value | undefined): void;
  getOrCreate(create: () => Value): Value;
}

type Slots = Record<string, unknown>;

const slotsByVersion = ((globalThis as Record<symbol, Record<string, Slots> | undefined>)[
  Symbol.for('objenv.shared')
] ??= {});
const ownSlots = (slotsByVersion[VERSION] ??= {});

/** Another version may be loaded at any time, so each use looks for one. */
function slots(): Slots {
  for (const version in slotsByVersion) if (version !== VERSION) throw versionError(version);
  return ownSlots;
}

export function sharedSlot<Value>(name: string): SharedSlot<Value> {
  return {
    get: () => slots()[name] as Value | undefined,
    set: (value) => void (slots()[name] = value),
    getOrCreate: (create) => (slots()[name] ??= create()) as Value,
  };
}

import { platform } from '../base/platform';
import type { AsyncStorage } from '../base/platform/interfaces';
import { sharedSlot } from '../base/platform/shared-slot';

interface Tracking {
  readonly storage: AsyncStorage<readonly object[]> | undefined;
  running: number;
}

const slot = sharedSlot<Tracking>('closers');

/** The resources whose closers have called the code that is running, across any `await`. */
export function enclosingClosers(): readonly object[] {
  return slot.get()?.storage?.getStore() ?? [];
}

export async function asCloserOf(resource: object, close: () => Promise<unknown>): Promise<unknown> {
  const tracking = slot.getOrCreate(() => ({ storage: platform.asyncStorage(), running: 0 }));
  tracking.running++;
  try {
    return await (tracking.storage?.run([...enclosingClosers(), resource], close) ?? close());
  } finally {
    // While it is enabled, it slows every promise of the process.
    if (!--tracking.running) tracking.storage?.disable();
  }
}

import { sharedSlot } from '../../core/base/platform/shared-slot';

export interface Deadline {
  /** A watcher has started the load, so it should not keep the process alive. */
  readonly isBackground?: boolean;
  /** Why a store is still waiting, as advice for the error that ends the wait. */
  cause?: string | undefined;
}

const slot = sharedSlot<WeakMap<AbortSignal, Deadline>>('deadlines');

/**
 * Maps the signal of each load to its deadline. The signal is the key, because it is all that reaches a store through a
 * user's wrapper.
 */
export function deadlines(): WeakMap<AbortSignal, Deadline> {
  return slot.getOrCreate(() => new WeakMap());
}

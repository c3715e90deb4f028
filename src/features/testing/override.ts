/// <reference lib="esnext.disposable" preserve="true" />
import { DISPOSE } from '../../core/base/objects';

export interface Override extends Disposable {
  /** Undoes this override, in any order. A second call does nothing. */
  restore(): void;
}

/** The handle that runs `undos`, which may grow until then. */
export function overrideHandle(undos: (() => void)[]): Override {
  const restore = (): void => undos.splice(0).forEach((undo) => undo());
  return { restore, [DISPOSE]: restore } as unknown as Override;
}

/// <reference lib="esnext.disposable" preserve="true" />
export interface Override extends Disposable {
  /** Undoes this override, in any order. A second call does nothing. */
  restore(): void;
}

/** The handle that runs `undos`, which may grow until then. */
export function overrideHandle(undos: (() => void)[]): Override {
  const restore = (): void => undos.splice(0).forEach((undo) => undo());
  // Compilers fall back to the registered symbol where the runtime has none of its own.
  return { restore, [Symbol.dispose ?? Symbol.for('Symbol.dispose')]: restore } as unknown as Override;
}

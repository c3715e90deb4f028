interface CommandHooks {
  /** Only `loadEnvironment` passes a timeout. */
  capture(registry: unknown, options: unknown, storeTimeout?: number): never;
  load(file: string): Promise<unknown>;
  /** The command's transpiler always emits decorator metadata, but the app's compiler would not. */
  hidesTypeMetadata?: boolean;
}

/** State that every copy of the package in a process must agree on: ESM, CommonJS and the command's own. */
interface SharedState {
  /** What the environment under construction is about to receive. */
  pending?: unknown;
  /** How each instance was made. */
  constructions?: WeakMap<object, unknown>;
  /** Told of each instance that is bound, for as long as a test follows `process.env`. */
  bindListeners?: Set<(instance: object) => void>;
  /** The reload that is under way, by instance. */
  reloads?: WeakMap<object, Promise<string[]>>;
  /** The warnings that have been given. */
  warned?: Set<string>;
  /** The values that this process has read for itself. */
  remembered?: unknown;
  /** What `exported()` wrote to the process, and what stood there before. */
  exported?: Map<string, { text: string; before: unknown }>;
  /** The real `process.env` while a seal stands in for it. */
  unsealed?: Record<string, string | undefined> | undefined;
  /** Set by the command while it loads an app's index file. */
  command?: CommandHooks | undefined;
}

export const shared: SharedState = ((globalThis as Record<symbol, SharedState | undefined>)[
  Symbol.for('objenv.shared')
] ??= {});

import { sharedSlot } from '../base/platform/shared-slot';

/** The arguments of a start, as the command sees them. */
export interface OfferedStart {
  readonly registry: unknown;
  readonly options: unknown;
  /** Only `loadEnvironment` has one. */
  readonly storeTimeout?: number | undefined;
  /** The file that has called `createEnvironment`. A start that binds has none. */
  readonly creator?: string | undefined;
}

/** How the `objenv` command takes part while it loads an app's index file. */
export interface CommandHooks {
  /** Throws to stop the app's own start, and returns for any other. */
  capture(start: OfferedStart): void;
  load(file: string): Promise<unknown>;
  /** The command's transpiler always emits decorator metadata, but the app's compiler would not. */
  readonly hidesTypeMetadata?: boolean;
}

export const commandHooks = sharedSlot<CommandHooks>('command');

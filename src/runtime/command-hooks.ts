import { sharedSlot } from '../platform/shared-slot';

/** How the `objenv` command takes part while it loads an app's index file. */
export interface CommandHooks {
  /**
   * Throws to stop the app's own start, and returns for any other. Only `loadEnvironment` passes a timeout. An older
   * copy of the package omits `knowsDefaults`, and would parse a default that `objenv run` has written out.
   */
  capture(registry: unknown, options: unknown, storeTimeout?: number, knowsDefaults?: boolean): void;
  load(file: string): Promise<unknown>;
  /** The command's transpiler always emits decorator metadata, but the app's compiler would not. */
  hidesTypeMetadata?: boolean;
}

export const commandHooks = sharedSlot<CommandHooks>('command');

/** Shows a start's registry and options to the command, if it is the command that is loading the app. */
export function offerToCommand(registry: unknown, options: unknown, storeTimeout?: number): void {
  commandHooks.get()?.capture(registry, options, storeTimeout, true);
}

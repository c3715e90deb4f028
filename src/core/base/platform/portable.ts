import type { Disk, Platform } from './interfaces';

export const platform: Platform = {
  variables: () => (globalThis as Partial<typeof globalThis>).process?.env,
  commandLine: () => ({ flags: [], script: '' }),
  user: () => undefined,
  host: () => undefined,
  callerOf: () => undefined,
  scriptOf: () => undefined,
  asyncStorage: () => undefined,
  warn: (message) => console.warn(message),
  crypto: () => undefined,
  decoder: (encoding, options) => new TextDecoder(encoding, options),
};

export const disk: Disk | undefined = undefined;

import type { Disk, Platform } from './platform';

export const platform: Platform = {
  variables: () => (globalThis as Partial<typeof globalThis>).process?.env,
  commandLine: () => ({ flags: [], script: '' }),
  user: () => undefined,
  host: () => undefined,
  callerOf: () => undefined,
  warn: (message) => console.warn(message),
  crypto: () => undefined,
  decode: (bytes, encoding, fatal = false) => new TextDecoder(encoding, { fatal, ignoreBOM: true }).decode(bytes),
};

export const disk: Disk | undefined = undefined;

import { shared } from './shared-state';
import type { Disk, Platform } from './platform';

// An import of a built-in module costs more than the rest of start-up, so each is fetched on first use.
const fs = (): typeof import('node:fs') => process.getBuiltinModule('fs');
const os = (): typeof import('node:os') => process.getBuiltinModule('os');

function attempt<Result>(action: () => Result): Result | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}

export const platform: Platform = {
  // Through globalThis, so that no bundler replaces it with the values it saw at build time.
  variables: () => shared.unsealed ?? globalThis.process.env,
  user: () => attempt(() => os().userInfo().username),
  host: () => attempt(() => os().hostname()),
  warn: (message) => process.emitWarning(message, 'DeprecationWarning'),
  decode(bytes, encoding, fatal = false) {
    if (encoding === 'UTF-8' && !fatal) return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString();
    // Not the global TextDecoder, which jsdom hides.
    return new (process.getBuiltinModule('util').TextDecoder)(encoding, { fatal, ignoreBOM: true }).decode(bytes);
  },
};

export const disk: Disk | undefined = {
  resolve: (...paths) => process.getBuiltinModule('path').resolve(...paths),
  list: (folder) => attempt(() => fs().readdirSync(folder)),
  has(path, kind) {
    const { existsSync } = fs();
    if (!existsSync(path)) return false;
    return !kind || fs().statSync(path).isDirectory() === (kind === 'directory');
  },
  read(path, limit) {
    const { openSync, readSync, closeSync } = fs();
    const descriptor = openSync(path, 'r');
    try {
      // A pipe or a device has no size to ask for, so the buffer grows as bytes arrive.
      let bytes = new Uint8Array(16384);
      let length = 0;
      for (let count = 1; count && length <= limit; length += count) {
        if (length === bytes.length) {
          const full = bytes;
          (bytes = new Uint8Array(length * 4)).set(full);
        }
        count = readSync(descriptor, bytes, length, bytes.length - length, null);
      }
      return bytes.subarray(0, length);
    } finally {
      closeSync(descriptor);
    }
  },
};

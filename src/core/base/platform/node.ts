import { attempt } from '../thrown';
import type { Disk, Platform, Script } from './interfaces';
import { sharedSlot } from './shared-slot';

// An import of a built-in module costs more than the rest of start-up, so each is fetched on first use.
const fs = (): typeof import('node:fs') => process.getBuiltinModule('fs');
const os = (): typeof import('node:os') => process.getBuiltinModule('os');

/** The real `process.env`, while `sealProcessEnv` has put a proxy in its place. */
export const unsealedVariables = sharedSlot<NodeJS.ProcessEnv>('unsealed');

/** A pipe or a device has no size to ask for, so the buffer grows as bytes arrive. */
function readUpTo(descriptor: number, limit: number): Uint8Array {
  let bytes = new Uint8Array(16384);
  let length = 0;
  while (length <= limit) {
    if (length === bytes.length) {
      const larger = new Uint8Array(length * 4);
      larger.set(bytes);
      bytes = larger;
    }
    const count = fs().readSync(descriptor, bytes, length, bytes.length - length, null);
    if (!count) break;
    length += count;
  }
  return bytes.subarray(0, length);
}

function callSiteOf(entry: (...parameters: never[]) => unknown): NodeJS.CallSite | undefined {
  const { prepareStackTrace, stackTraceLimit } = Error;
  const trace: { stack?: NodeJS.CallSite[] } = {};
  try {
    Error.stackTraceLimit = 1;
    Error.prepareStackTrace = (_, callSites) => callSites;
    Error.captureStackTrace(trace, entry);
    return trace.stack?.[0];
  } finally {
    Error.prepareStackTrace = prepareStackTrace;
    Error.stackTraceLimit = stackTraceLimit;
  }
}

function scriptName(site: NodeJS.CallSite | undefined): string {
  const name = site?.getFileName() ?? site?.getScriptNameOrSourceURL() ?? '';
  return name.startsWith('file:') ? process.getBuiltinModule('url').fileURLToPath(name) : name;
}

function callerOf(entry: (...parameters: never[]) => unknown): string | undefined {
  const name = scriptName(callSiteOf(entry));
  return process.getBuiltinModule('path').isAbsolute(name) ? name : undefined;
}

function scriptOf(entry: (...parameters: never[]) => unknown): Script | undefined {
  const site = callSiteOf(entry);
  const name = scriptName(site);
  const isModuleBody = ['eval', 'module evaluation'].includes(site?.getFunctionName() ?? '');
  return name ? { name, hash: site?.getScriptHash?.(), isModuleBody } : undefined;
}

export const platform: Platform = {
  // `process.env` is reached through globalThis, so that no bundler replaces it with the values it saw at build time.
  variables: () => unsealedVariables.get() ?? globalThis.process.env,
  commandLine: () => ({ flags: process.execArgv ?? [], script: process.argv?.[1] ?? '' }),
  user: () => attempt(() => os().userInfo().username),
  host: () => attempt(() => os().hostname()),
  callerOf: (entry) => attempt(() => callerOf(entry)),
  scriptOf: (entry) => attempt(() => scriptOf(entry)),
  asyncStorage: () => new (process.getBuiltinModule('async_hooks').AsyncLocalStorage)(),
  warn: (message, type) => process.emitWarning(message, type),
  crypto: () => process.getBuiltinModule('crypto'),
  // Not the global TextDecoder, which jsdom hides.
  decoder: (encoding, options) => new (process.getBuiltinModule('util').TextDecoder)(encoding, options),
};

export const disk: Disk | undefined = {
  resolve: (...paths) => process.getBuiltinModule('path').resolve(...paths),
  parentOf: (path) => process.getBuiltinModule('path').dirname(path),
  list: (folder) => attempt(() => fs().readdirSync(folder)),
  has(path, kind) {
    const { existsSync } = fs();
    if (!existsSync(path)) return false;
    return !kind || fs().statSync(path).isDirectory() === (kind === 'directory');
  },
  read(path, limit) {
    const descriptor = fs().openSync(path, 'r');
    try {
      return readUpTo(descriptor, limit);
    } finally {
      fs().closeSync(descriptor);
    }
  },
};

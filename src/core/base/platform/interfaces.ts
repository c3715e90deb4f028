export type PathKind = 'file' | 'directory';

/** The code of the error that `read` throws on a remote disk. */
export const REMOTE_DISK = 'OBJENV_REMOTE_DISK';

export interface Disk {
  /** This object represents another machine's disk, as under `check --from`, so no file on it can be read. */
  readonly isRemote?: boolean;
  /** An absolute path, starting from the working directory. */
  resolve(...paths: string[]): string;
  /** The root is its own parent. */
  parentOf(path: string): string;
  /** The names in a folder, or `undefined` if it cannot be listed. */
  list(folder: string): string[] | undefined;
  /** Whether a path exists. Whatever is not a folder counts as a file, a named pipe included. */
  has(path: string, kind?: PathKind): boolean;
  /** Reads to the end of a file, or stops as soon as there are more than `limit` bytes. */
  read(path: string, limit: number): Uint8Array;
}

export interface Script {
  /** Its path, or the URL that a bundler has given it. */
  readonly name: string;
  /** A hash of its code, where the runtime has one. */
  readonly hash: string | undefined;
  /** The call is in the body of a module that Vite, webpack or Turbopack evaluates. */
  readonly isModuleBody: boolean;
}

/** The part of Node's `AsyncLocalStorage` that is used. */
export interface AsyncStorage<Value> {
  getStore(): Value | undefined;
  run<Result>(value: Value, action: () => Result): Result;
  disable(): void;
}

/** All that the library asks of the system it runs on. The build swaps `node.ts` for `portable.ts`. */
export interface Platform {
  variables(): Record<string, string | undefined> | undefined;
  /** The flags that Node was started with, and the path of its script or ''. */
  commandLine(): { readonly flags: readonly string[]; readonly script: string };
  user(): string | undefined;
  host(): string | undefined;
  /** The path of the file that has called `entry`, which must be running. */
  callerOf(entry: (...parameters: never[]) => unknown): string | undefined;
  /** The script that has called `entry`, even if it is no file. */
  scriptOf(entry: (...parameters: never[]) => unknown): Script | undefined;
  asyncStorage<Value>(): AsyncStorage<Value> | undefined;
  warn(message: string, type: 'DeprecationWarning' | 'ObjenvWarning'): void;
  /** Node's module, where there is one. */
  crypto(): unknown;
  /** A `TextDecoder`. */
  decoder(encoding: string, options: { fatal: boolean; ignoreBOM?: boolean }): { decode(bytes: Uint8Array): string };
}

/** Where the app is running. */
export interface Context {
  /** The environment's name, trimmed and in lower case. A variant's is like `production-eu`. */
  readonly name: string;
  readonly user: string | null;
  readonly host: string | null;
  /** The opposite of `static deployed`. Without that static, it is true in `development` and `test`. */
  readonly isLocal: boolean;
  /** Whether the name is one of these, or that of a variant of one, ignoring case and punctuation. */
  is(...names: string[]): boolean;
}

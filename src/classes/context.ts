/** Where the app is running. */
export interface Context {
  /** The environment's name, trimmed and in lower case. */
  readonly name: string;
  readonly user: string | null;
  readonly host: string | null;
  /** True in `development` and `test`. */
  readonly isLocal: boolean;
  /** Whether the name is one of these, ignoring case and punctuation. */
  is(...names: string[]): boolean;
}

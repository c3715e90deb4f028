/** The parent of every error this package throws. `code` also tells errors apart across copies of the package. */
export class ObjenvError extends Error {
  override name = 'ObjenvError';
  readonly code: string;

  constructor(code: string, message: string, options?: { cause?: unknown }) {
    super(message, options);
    this.code = code;
  }
}

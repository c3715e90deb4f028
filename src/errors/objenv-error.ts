/** The parent of every error this package throws. `code` also tells errors apart across copies of the package. */
export class ObjenvError extends Error {
  override name = 'ObjenvError';
  readonly code: string;

  constructor(code: string, message: string, options?: { cause?: unknown }) {
    super(message, options);
    this.code = code;
  }
}

export function usageError(message: string): ObjenvError {
  return new ObjenvError('OBJENV_USAGE', message);
}

export function messageOf(thrown: unknown): string {
  return String((thrown as Partial<Error> | null | undefined)?.message ?? thrown);
}

export function codeOf(thrown: unknown): unknown {
  return (thrown as { code?: unknown } | null | undefined)?.code;
}

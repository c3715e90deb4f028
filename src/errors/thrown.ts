import { ObjenvError } from './objenv-error';

export function usageError(message: string): ObjenvError {
  return new ObjenvError('OBJENV_USAGE', message);
}

export function messageOf(thrown: unknown): string {
  return String((thrown as Partial<Error> | null | undefined)?.message ?? thrown);
}

export function codeOf(thrown: unknown): unknown {
  return (thrown as { code?: unknown } | null | undefined)?.code;
}

/** By its code, since the class may be that of another copy of this package. */
export function isOwnError(thrown: unknown): boolean {
  return String(codeOf(thrown)).startsWith('OBJENV_');
}

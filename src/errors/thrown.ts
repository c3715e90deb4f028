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

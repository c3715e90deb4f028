import { ObjenvError } from '../errors/objenv-error';

/** A .env file or a secret's file cannot be read. The message never quotes a value. */
export class EnvFileError extends ObjenvError {
  override name = 'EnvFileError';
  readonly file: string | undefined;
  readonly line: number | undefined;

  constructor(problem: string, file?: string, line?: number) {
    const place = [file, line && `line ${line}`].filter(Boolean).join(', ');
    super('OBJENV_ENV_FILE', place ? `${place}: ${problem}` : problem);
    this.file = file || undefined;
    this.line = line;
  }
}

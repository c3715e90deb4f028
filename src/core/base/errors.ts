import { defineHidden } from './objects';

/** The parent of every error this package throws. `code` also tells errors apart across copies of the package. */
export class ObjenvError extends Error {
  override name = 'ObjenvError';
  readonly code: string;

  constructor(code: string, message: string, options?: { cause?: unknown }) {
    super(message, options);
    this.code = code;
  }
}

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

export interface VariableIssue {
  readonly name: string;
  readonly kind: 'missing' | 'invalid' | 'forbidden';
  readonly message: string;
}

const HEADINGS: Readonly<Record<VariableIssue['kind'], string>> = {
  missing: 'Missing',
  invalid: 'Invalid',
  forbidden: 'Forbidden',
};

/** One report of every variable that needs fixing. */
export class InvalidVariablesError extends ObjenvError {
  override name = 'InvalidVariablesError';
  declare readonly issues: readonly VariableIssue[];

  constructor(issues: readonly VariableIssue[], subject = 'The environment', footer?: string) {
    const sections = Object.entries(HEADINGS).map(([kind, heading]) => {
      const entries = issues
        .filter((issue) => issue.kind === kind)
        .map((issue) => `\n  ${issue.message.replaceAll('\n', '\n    ')}`);
      return entries.length ? `\n\n${heading}${entries.join('')}` : '';
    });
    const count = `${issues.length} variable${issues.length === 1 ? '' : 's'}`;
    super(
      'OBJENV_INVALID_VARIABLES',
      `${subject} has ${count} to fix.${sections.join('')}\n${footer ? `\n${footer}\n` : ''}`,
    );
    // The issues are hidden, or Node would print the whole report a second time.
    defineHidden(this, 'issues', issues);
  }
}

/** No registered class matches the environment's name. */
export class EnvironmentMissingError extends ObjenvError {
  override name = 'EnvironmentMissingError';

  constructor(message: string) {
    super('OBJENV_ENVIRONMENT_MISSING', message);
  }
}

/** The chosen class's constructor or a field initialiser threw. */
export class UnableToInstantiateEnvironmentError extends ObjenvError {
  override name = 'UnableToInstantiateEnvironmentError';

  constructor(className: string, cause: unknown) {
    const message = (cause as Partial<Error> | null | undefined)?.message ?? cause;
    super('OBJENV_UNABLE_TO_INSTANTIATE', `The constructor of ${className} threw: ${String(message)}`, { cause });
  }
}

/** A setting that calls `mustImplement()` was not overridden. */
export class NotImplementedError extends ObjenvError {
  override name = 'NotImplementedError';

  constructor(className: string, method: string) {
    super(
      'OBJENV_NOT_IMPLEMENTED',
      `${className} does not implement ${method}. Override it there or in a parent class.`,
    );
  }
}

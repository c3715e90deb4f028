import { ObjenvError } from '../errors/objenv-error';
import { messageOf } from '../errors/thrown';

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
    super('OBJENV_UNABLE_TO_INSTANTIATE', `The constructor of ${className} threw: ${messageOf(cause)}`, { cause });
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

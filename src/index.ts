export { ObjenvError } from './errors/objenv-error';
export { bindEnvironment, createEnvironment, currentEnvironment } from './environment/bind';
export { Environment } from './environment/environment';
export {
  EnvironmentMissingError,
  NotImplementedError,
  UnableToInstantiateEnvironmentError,
} from './environment/errors';
export { EnvFileError } from './sources/env-file-error';
export { parseEnvFile } from './sources/parse-env-file';
export { readVariables } from './variables/enforce';
export { InvalidVariablesError } from './variables/report';
export { v } from './variables/v';

export type { Context } from './environment/context';
export type { Registry } from './environment/registry';
export type { Options } from './variables/options';
export type { VariableIssue } from './variables/report';

// Users' own declaration files need a name for each of these.
export type { HasVariables, VarsOf, WithVariables } from './environment/typing';
export type { TimeOfDay } from './variables/types/time';
export type { Values, Variable } from './variables/variable';

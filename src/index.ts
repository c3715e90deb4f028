export { currentEnvironment } from './runtime/bound';
export { Environment } from './startup/environment';
export { closeResources, defineResources } from './startup/resources';
export { bindEnvironment, createEnvironment, readVariables } from './startup/start';
export { parseEnvFile } from './sources/parse-env-file';
export {
  EnvFileError,
  EnvironmentMissingError,
  InvalidVariablesError,
  NotImplementedError,
  ObjenvError,
  UnableToInstantiateEnvironmentError,
} from './util/errors';
export { v } from './variables/v';

export type { Context } from './classes/context';
export type { Registry } from './classes/registry';
export type { Options } from './plan/options';
export type { VariableIssue } from './util/errors';

// Users' own declaration files need a name for each of these.
export type { HasVariables, Including, VarsOf, WithVariables } from './classes/typing';
export type { TimeOfDay } from './variables/types/date';
export type { StandardSchema } from './variables/types/schema';
export type { Values, Variable } from './variables/variable';

export { currentEnvironment } from './core/instance/bound';
export { Environment } from './core/start/environment';
export { checkResources, closeResources, defineResources } from './core/start/resources';
export { bindEnvironment, createEnvironment, readVariables } from './core/start/start';
export { parseEnvFile } from './core/sources/parse-env-file';
export {
  EnvFileError,
  EnvironmentMissingError,
  InvalidVariablesError,
  NotImplementedError,
  ObjenvError,
  UnableToInstantiateEnvironmentError,
} from './core/base/errors';
export { v } from './core/variables/v';

export type { Context } from './core/classes/context';
export type { Deployments } from './core/classes/deployments';
export type { Registry } from './core/classes/registry';
export type { Options } from './core/plan/options';
export type { VariableIssue } from './core/base/errors';

// Users' own declaration files need a name for each of these.
export type { HasVariables, Including, VarsOf, WithVariables } from './core/classes/typing';
export type { TimeOfDay } from './core/variables/types/date';
export type { StandardSchema } from './core/variables/types/schema';
export type { Values, Variable } from './core/variables/variable';

import { EnvFileError } from './env-file-error';
import type { Definition } from './source';

export function definitionError(definition: Definition, problem: string): EnvFileError {
  const line = definition.kind === 'assignment' ? definition.line : undefined;
  return new EnvFileError(`${definition.name} ${problem}`, definition.origin, line);
}

import { TYPOGRAPHY_HINT } from '../../base/characters';
import { usageError } from '../../base/thrown';
import { refuse, type VariableType } from '../spec';

export interface PathOptions {
  /** `true` accepts a file or a directory. A relative path starts at the working directory. */
  readonly exists?: 'file' | 'directory' | boolean;
}

/** Node would take each of these for the name of a folder in the working directory. */
function faultOf(text: string): string | undefined {
  if (/^~(?:[\w.-]*[\\/]|$)/.test(text))
    return 'Only a shell expands ~. Write the whole path, or ${HOME} in a .env file.';
  if (/^(?:\$(?:[A-Z_]+|\{\w+\})|%\w+%)(?:[\\/]|$)/.test(text))
    return 'It starts with a variable that nothing has expanded. Write the whole path.';
  if (/^file:\/\//i.test(text)) return 'It is a URL. Leave out file://.';
  return /^[\u2018\u201c\u201e]/.test(text) ? TYPOGRAPHY_HINT : undefined;
}

export function path({ exists }: PathOptions): VariableType<string> {
  if (![undefined, true, false, 'file', 'directory'].includes(exists))
    throw usageError("The exists option of v.path() must be 'file', 'directory' or true.");
  const kind = exists === true ? undefined : exists || undefined;
  return {
    expected: exists ? `the path of an existing ${kind ?? 'file or directory'}` : 'a path',
    needsDisk: !!exists,
    isText: true,
    parse(text, disk) {
      const fault = faultOf(text);
      if (fault || !exists) return fault ? refuse(fault) : text;
      if (!disk) return refuse('There is no file system here.');
      return disk.has(text, kind) ? text : refuse();
    },
  };
}

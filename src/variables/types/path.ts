import { usageError } from '../../util/thrown';
import { refuse, type VariableType } from '../spec';

export interface PathOptions {
  /** `true` accepts a file or a directory. A relative path starts at the working directory. */
  readonly exists?: 'file' | 'directory' | boolean;
}

export function path({ exists }: PathOptions): VariableType<string> {
  if (![undefined, true, false, 'file', 'directory'].includes(exists))
    throw usageError("The exists option of v.path() must be 'file', 'directory' or true.");
  if (!exists) return { expected: 'a path', isText: true, parse: (text) => text };
  const kind = exists === true ? undefined : exists;
  return {
    expected: `the path of an existing ${kind ?? 'file or directory'}`,
    needsDisk: true,
    isText: true,
    parse(text, disk) {
      if (!disk) return refuse('There is no file system here.');
      if (disk.has(text, kind)) return text;
      return refuse(text.startsWith('~') ? 'Only a shell expands ~.' : undefined);
    },
  };
}

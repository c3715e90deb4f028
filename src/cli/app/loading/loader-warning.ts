import { answersTo, profileOf } from '../../../core/plan/profile';
import { shown } from '../../../project/locate';
import { readTextFile } from '../../../project/text-file';
import type { SelectionFlags } from './selection';

/** What `migrate` writes beside a loader, and that does not choose a deployment's files. */
const NO_CHOICE = /NODE_ENV !== ['"]test['"]|APP_ENV \|\| process\.env\.NODE_ENV/g;

function goesByNodeEnv(indexFile: string, environment: string): boolean {
  const code = readTextFile(indexFile);
  return /process\.env\.NODE_ENV|dotenv-flow/.test(
    answersTo(profileOf(environment), 'test') ? code : code.replace(NO_CHOICE, ''),
  );
}

/** For an index file whose loader has filled the process without NODE_ENV. `before` is the process before it ran. */
export function loaderWarning(indexFile: string, flags: SelectionFlags, before: NodeJS.ProcessEnv): string | undefined {
  const { environment } = flags;
  // With --from, no value is taken from this process.
  if (!environment || answersTo(profileOf(environment), 'development') || 'from' in flags || before.NODE_ENV)
    return undefined;
  const isFilled = Object.keys(process.env).some((name) => !(name in before));
  if (!isFilled || !goesByNodeEnv(indexFile, environment)) return undefined;
  return `The loader in ${shown(indexFile)} chooses its files by NODE_ENV, which -e does not set, so these may be development's values. Set NODE_ENV as it is for ${environment}.`;
}

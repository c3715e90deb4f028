import { readFileSync } from 'node:fs';
import { fold } from '../../names/fold';
import { shown } from '../../project/locate';

/** What `migrate` writes beside a loader, and that does not choose a deployment's files. */
const NO_CHOICE = /NODE_ENV !== ['"]test['"]|APP_ENV \|\| process\.env\.NODE_ENV/g;

/** For an index file whose loader has filled the process without NODE_ENV, which -e does not set. */
export function loaderWarning(indexFile: string, environment: string): string | undefined {
  if (fold(environment) === 'DEVELOPMENT') return undefined;
  const code = readFileSync(indexFile, 'utf8');
  if (!/process\.env\.NODE_ENV|dotenv-flow/.test(fold(environment) === 'TEST' ? code : code.replace(NO_CHOICE, '')))
    return undefined;
  return `The loader in ${shown(indexFile)} goes by NODE_ENV, which -e does not set, so these may be development's values. Set NODE_ENV as it is for ${environment}.`;
}

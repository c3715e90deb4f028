import { replaceJsonTokens } from '../../core/base/json';
import { isDefined, isString } from '../../core/base/objects';
import { platform } from '../../core/base/platform';
import { attempt, usageError } from '../../core/base/thrown';
import { globals } from '../../core/instance/bound';
import { instanceStates, underConstruction, type InstanceState } from '../../core/instance/instances';
import { registeredSecrets, valuesOfInstance, valuesOfRegistry } from '../../core/instance/secret-registry';
import { withMasks } from '../../core/reporting/redact';
import { isWordlike, secretFinder, type Find } from '../../core/reporting/secret-search';
import { searchableSecrets } from '../../core/reporting/secret-values';
import { MASK } from '../../core/secrets/credentials';

const BASIC_LOGIN = /(?<=Basic )[A-Za-z\d+/]+=*/g;
const NOTHING_READ =
  'redactSecrets() knows no secret yet, since this thread has read no variables. Import the file that reads them before you log.';

/**
 * Caches the last finder with the state that it was built from. The state is a new object whenever the bound instance's
 * variables change.
 */
let latest:
  | {
      state: InstanceState | undefined;
      pending: InstanceState | undefined;
      registered: object | undefined;
      version: number | undefined;
      find: Find;
    }
  | undefined;

function currentFinder(): Find {
  // A constructor may log before its secrets are registered.
  const pending = underConstruction.get();
  const state = instanceStates.get(globals.objenv as object);
  const registered = registeredSecrets();
  const version = registered?.version;
  if (
    latest &&
    latest.state === state &&
    latest.pending === pending &&
    latest.registered === registered &&
    latest.version === version
  )
    return latest.find;
  if (!state && !pending && !registered) platform.warn(NOTHING_READ, 'ObjenvWarning');
  const values = [
    ...[state, pending].filter(isDefined).flatMap(valuesOfInstance),
    ...(registered ? valuesOfRegistry(registered) : []),
  ];
  latest = { state, pending, registered, version, find: secretFinder(values.flatMap(searchableSecrets)) };
  return latest.find;
}

function isJson(text: string): boolean {
  return attempt((): unknown => JSON.parse(text)) !== undefined;
}

/**
 * Masks the secrets in a text. A Base64 login is decoded first, because a short password affects too few characters to
 * be found by searching.
 */
function redact(text: string, find: Find): string {
  const redactLogin = (login: string): string => (find(Buffer.from(login, 'base64').toString()).length ? MASK : login);
  const rest = text.replace(BASIC_LOGIN, redactLogin);
  return withMasks(rest, find(rest));
}

/** Only a whole number is masked, so a time that has a secret's digits in it stays a number. */
function redactInToken(token: string, isKey: boolean, find: Find): string {
  if (!token.startsWith('"')) return redact(token, find) === MASK ? `"${MASK}"` : token;
  const text = JSON.parse(token) as string;
  // A key such as "user" is the program's own word, even if a secret happens to equal it.
  const masked = redact(text, isKey ? (key) => find(key).filter((place) => !isWordlike(key.slice(...place))) : find);
  return masked === text ? token : JSON.stringify(masked);
}

/**
 * Masks every secret that this process has read, including values that a reload has replaced. A text that is JSON stays
 * valid JSON.
 * @example
 * console.error(redactSecrets(String(new Error('Cannot connect'))));
 */
export function redactSecrets(text: string): string {
  if (!isString(text)) throw usageError('redactSecrets() takes text. Format or stringify the value first.');
  const find = currentFinder();
  if (!find(text).length && !text.includes('Basic ')) return text;
  const holdsJson = /^\s*["[{]/.test(text) && (isJson(text) || text.trim().split('\n').every(isJson));
  return holdsJson ? replaceJsonTokens(text, (token, isKey) => redactInToken(token, isKey, find)) : redact(text, find);
}

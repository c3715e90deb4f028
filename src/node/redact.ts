import { platform } from '../platform';
import { searchableSecrets } from '../reporting/held-values';
import { withMasks } from '../reporting/redact';
import { secretFinder, type Find } from '../reporting/secret-search';
import { globals } from '../runtime/bound';
import { instanceStates, underConstruction, type InstanceState } from '../runtime/instances';
import { registeredSecrets, valuesHeldBy, valuesOfRegistry } from '../runtime/secret-registry';
import { MASK } from '../secrets/secrecy';
import { replaceJsonTokens } from '../util/json';
import { isDefined, isString } from '../util/objects';
import { attempt, usageError } from '../util/thrown';

const BASIC_LOGIN = /(?<=Basic )[A-Za-z\d+/]+=*/g;
const NOTHING_READ =
  'redactSecrets() knows no secret yet, since this thread has read no variables. Import the file that reads them before you log.';

/** The finder that was last built, and what from. A change of the bound instance's variables makes a new state. */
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
    ...[state, pending].filter(isDefined).flatMap(valuesHeldBy),
    ...(registered ? valuesOfRegistry(registered) : []),
  ];
  latest = { state, pending, registered, version, find: secretFinder(values.flatMap(searchableSecrets)) };
  return latest.find;
}

function isJson(text: string): boolean {
  return attempt((): unknown => JSON.parse(text)) !== undefined;
}

/** A login is decoded, since a short password leaves too little of its own in the Base64. */
function redact(text: string, find: Find): string {
  const redactLogin = (login: string): string => (find(Buffer.from(login, 'base64').toString()).length ? MASK : login);
  const rest = text.replace(BASIC_LOGIN, redactLogin);
  return withMasks(rest, find(rest));
}

/** Only a whole number is masked, so a time that has a secret's digits in it stays a number. */
function redactInToken(token: string, find: Find): string {
  if (!token.startsWith('"')) return redact(token, find) === MASK ? `"${MASK}"` : token;
  const text = JSON.parse(token) as string;
  const masked = redact(text, find);
  return masked === text ? token : JSON.stringify(masked);
}

/** The text with every secret that this process has read masked, earlier values included. JSON stays JSON. */
export function redactSecrets(text: string): string {
  if (!isString(text)) throw usageError('redactSecrets() takes text. Format or stringify the value first.');
  const find = currentFinder();
  if (!find(text).length && !text.includes('Basic ')) return text;
  const holdsJson = /^\s*["[{]/.test(text) && (isJson(text) || text.trim().split('\n').every(isJson));
  return holdsJson ? replaceJsonTokens(text, (token) => redactInToken(token, find)) : redact(text, find);
}

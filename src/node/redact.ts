import { globals } from '../environment/instance/bind';
import { constructions, type Construction } from '../environment/instance/construction';
import { rememberedValues } from '../environment/instance/remembered';
import { attempt, usageError } from '../errors/thrown';
import { JSON_TOKEN } from '../objects/json-token';
import { isText } from '../objects/objects';
import { platform } from '../platform';
import { secretFinder, type Find } from '../secrets/finder';
import { withMasks } from '../secrets/hide';
import { MASK } from '../secrets/mask';
import { telltales } from '../secrets/telltales';
import { heldValues } from '../variables/held-values';

const BASIC_LOGIN = /(?<=Basic )[A-Za-z\d+/]+=*/g;
const NOTHING_READ =
  'redactSecrets() knows no secret yet, since this thread has read no variables. Import the file that reads them before you log.';

/** A change of the bound instance's variables makes a new construction. */
let latest:
  | { construction: Construction | undefined; kept: object | undefined; version: number | undefined; find: Find }
  | undefined;

function currentFinder(): Find {
  const construction = constructions.get(globals.objenv as object);
  const kept = rememberedValues();
  const version = kept?.version;
  if (latest && latest.construction === construction && latest.kept === kept && latest.version === version)
    return latest.find;
  const bound = construction ? [...heldValues(construction.evaluation), ...(construction.retired ?? [])] : [];
  const others = [...(kept?.byName.values() ?? [])].flatMap((byText) => [...byText.values()]);
  if (!construction && !kept) platform.warn(NOTHING_READ, 'ObjenvWarning');
  latest = { construction, kept, version, find: secretFinder([...bound, ...others].flatMap(telltales)) };
  return latest.find;
}

function isJson(text: string): boolean {
  return attempt((): unknown => JSON.parse(text)) !== undefined;
}

/** A login is decoded, since a short password leaves too little of its own in the Base64. */
function hide(text: string, find: Find): string {
  const hideLogin = (login: string): string => (find(Buffer.from(login, 'base64').toString()).length ? MASK : login);
  const rest = text.replace(BASIC_LOGIN, hideLogin);
  return withMasks(rest, find(rest));
}

/** Only a whole number is masked, so a time that has a secret's digits in it stays a number. */
function hideInToken(token: string, find: Find): string {
  if (!token.startsWith('"')) return hide(token, find) === MASK ? `"${MASK}"` : token;
  const text = JSON.parse(token) as string;
  const masked = hide(text, find);
  return masked === text ? token : JSON.stringify(masked);
}

/** The text with every secret that this process has read masked, earlier values included. JSON stays JSON. */
export function redactSecrets(text: string): string {
  if (!isText(text)) throw usageError('redactSecrets() takes text. Format or stringify the value first.');
  const find = currentFinder();
  if (!find(text).length && !text.includes('Basic ')) return text;
  const holdsJson = /^\s*["[{]/.test(text) && (isJson(text) || text.trim().split('\n').every(isJson));
  return holdsJson ? text.replace(JSON_TOKEN, (token) => hideInToken(token, find)) : hide(text, find);
}

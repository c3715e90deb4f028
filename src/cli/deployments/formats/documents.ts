// Turns JSON, YAML or TOML into plain data. No error quotes the text, which may hold a secret.
import { isTooDeep, replaceJsonTokens, TOO_DEEP } from '../../../core/base/json';
import { isObject, isString } from '../../../core/base/objects';
import { messageOf, usageError } from '../../../core/base/thrown';
import { AmbiguousScalar } from '../../files/scalars';

/** The input has no NUL, so no text of its own starts with one. */
const LONG_NUMBER = '\0';

function parseJson(text: string, origin: string): unknown {
  if (isTooDeep(text)) throw usageError(`${origin} ${TOO_DEEP}.`);
  let value: unknown;
  try {
    value = JSON.parse(text);
  } catch (error) {
    const position = /position (\d+)/.exec(messageOf(error))?.[1];
    const place = position ? ` at line ${text.slice(0, Number(position)).split('\n').length}` : '';
    throw usageError(`${origin} is not valid JSON${place}. Check that it is whole, and holds one object.`);
  }
  if (!/\d{16}/.test(text)) return value;
  // JSON.parse would round a long id.
  const marked = replaceJsonTokens(text, (token) =>
    /^-?\d{16,}$/.test(token) ? JSON.stringify(LONG_NUMBER + token) : token,
  );
  return JSON.parse(marked, (_, item: unknown) =>
    isString(item) && item.startsWith(LONG_NUMBER) && /^.-?\d+$/.test(item) ? BigInt(item.slice(1)) : item,
  );
}

async function parseToml(text: string, origin: string): Promise<unknown> {
  const { parse, TomlError } = await import('smol-toml');
  try {
    return parse(text, { integersAsBigInt: 'asNeeded' });
  } catch (error) {
    if (!(error instanceof TomlError)) throw error;
    throw usageError(
      `${origin} is not valid TOML at line ${error.line}. Check its quotes, and that no key is there twice.`,
    );
  }
}

export function isJsonWithComments(text: string, origin: string): boolean {
  return /\.jsonc$/i.test(origin) || text.trimStart().startsWith('//');
}

/** The documents of a file. Its name decides between TOML and JSON with comments, and otherwise its first character does. */
export async function parseDocuments(text: string, origin: string, mayBeValues = false): Promise<unknown[]> {
  if (/\.toml$/i.test(origin)) return [await parseToml(text, origin)];
  if (isJsonWithComments(text, origin)) return [(await import('../../files/jsonc')).parseJsonc(text, origin)];
  // YAML may start with a brace too.
  if (/^(?:\{(?!\{)|\[)/.test(text.trimStart()) && !/\.ya?ml$/i.test(origin) && !/^---/m.test(text))
    return [parseJson(text, origin)];
  return (await import('../../files/yaml')).parseYaml(text, origin, mayBeValues);
}

export function isScalar(value: unknown): boolean {
  return value instanceof AmbiguousScalar || !(isObject(value) || Array.isArray(value));
}

/** A string, number or boolean as the text of a variable. */
export function scalarText(value: unknown, name: string, origin: string): string {
  if (!(value instanceof AmbiguousScalar)) return String(value);
  throw usageError(
    `${origin}: ${name} has a value that a reader of YAML may change, as 010 to 8 or NO to false. Put it in quotes.`,
  );
}

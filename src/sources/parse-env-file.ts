import { usageError } from '../common/errors';
import { isText } from '../common/values';
import { decode } from './decode';
import { createLookup } from './lookup';
import { parseDefinitions } from './parse';

/** The names and values in a .env file's text or bytes, with references expanded within the file. */
export function parseEnvFile(content: string | Uint8Array): Record<string, string> {
  if (!isText(content) && !ArrayBuffer.isView(content))
    throw usageError("parseEnvFile() takes a file's text or a Uint8Array.");
  const definitions = parseDefinitions(decode(content));
  const lookup = createLookup([definitions]);
  return Object.fromEntries(Array.from(definitions.keys(), (name) => [name, lookup.read(name)!.text]));
}

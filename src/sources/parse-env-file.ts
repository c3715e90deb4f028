import { usageError } from '../errors/objenv-error';
import { isText } from '../objects/objects';
import { decode } from './dotenv/decode';
import { createLookup } from './lookup';
import { parseDefinitions } from './dotenv/parse';

/** The names and values in a .env file's text or bytes, with references expanded within the file. */
export function parseEnvFile(content: string | Uint8Array): Record<string, string> {
  if (!isText(content) && !ArrayBuffer.isView(content))
    throw usageError("parseEnvFile() takes a file's text or a Uint8Array.");
  const definitions = parseDefinitions(decode(content));
  const lookup = createLookup([definitions]);
  return Object.fromEntries(Array.from(definitions.keys(), (name) => [name, lookup.read(name)!.text]));
}

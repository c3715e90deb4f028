import { isString } from '../util/objects';
import { usageError } from '../util/thrown';
import { decode, envFileSource } from './dotenv/file';
import { Lookup } from './lookup';

/** The names and values in a .env file's text or bytes, with references expanded within the file. */
export function parseEnvFile(content: string | Uint8Array): Record<string, string> {
  if (!isString(content) && !ArrayBuffer.isView(content))
    throw usageError("parseEnvFile() takes a file's text or a Uint8Array.");
  const file = envFileSource(decode(content), '');
  const lookup = new Lookup([file]);
  return Object.fromEntries(Array.from(file.names(), (name) => [name, lookup.read(name)?.text ?? '']));
}

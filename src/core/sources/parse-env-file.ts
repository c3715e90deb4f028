import { isString } from '../base/objects';
import { usageError } from '../base/thrown';
import { decode, envFileSource } from './dotenv/file';
import { Lookup } from './lookup';

/**
 * Parses a .env file's text or bytes into names and values. `${NAME}` references are expanded within the file.
 * @throws EnvFileError if a line or a reference cannot be read.
 * @example
 * const { URL } = parseEnvFile('HOST=db\nURL=postgres://${HOST}/shop');
 */
export function parseEnvFile(content: string | Uint8Array): Record<string, string> {
  if (!isString(content) && !ArrayBuffer.isView(content))
    throw usageError("parseEnvFile() takes a file's text or a Uint8Array.");
  const file = envFileSource(decode(content), '');
  const lookup = new Lookup([file]);
  return Object.fromEntries(Array.from(file.names(), (name) => [name, lookup.read(name)?.text ?? '']));
}

import { usageError } from '../errors/objenv-error';
import { didYouMean } from '../names/nearest';
import { isObject, isText } from '../objects/objects';

/** JavaScript has no compiler to catch a misspelt option, which would read another place than was meant. */
export function checkAdapterOptions(adapter: string, options: unknown, known: readonly string[]): void {
  if (!isObject(options)) throw usageError(`${adapter}() takes an object of options: ${known.join(', ')}.`);
  const unknown = Object.keys(options).find((key) => !known.includes(key));
  if (unknown) throw usageError(`${adapter}() has no option called ${unknown}.${didYouMean(unknown, known)}`);
}

export function checkText(adapter: string, option: string, value: unknown): asserts value is string {
  if (!isText(value) || !value.trim()) throw usageError(`${adapter}() needs the option ${option}, as text.`);
}

/** `example` is how to make the right client. */
export function checkClient(adapter: string, client: unknown, method: string, example: string): void {
  if (typeof (client as Record<string, unknown> | undefined)?.[method] !== 'function')
    throw usageError(`${adapter}() takes a client that has ${method}(), such as ${example}.`);
}

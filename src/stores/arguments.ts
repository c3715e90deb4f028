import { usageError } from '../errors/thrown';
import { isText } from '../objects/objects';

export function checkText(adapter: string, option: string, value: unknown): asserts value is string {
  if (!isText(value) || !value.trim()) throw usageError(`${adapter}() needs the option ${option}, as text.`);
}

/** `example` is how to make the right client. */
export function checkClient(adapter: string, client: unknown, method: string, example: string): void {
  if (typeof (client as Record<string, unknown> | undefined)?.[method] !== 'function')
    throw usageError(`${adapter}() takes a client that has ${method}(), such as ${example}.`);
}

import { didYouMean } from '../names/nearest';
import { isObject } from '../objects/objects';
import { usageError } from './thrown';

/** JavaScript has no compiler to catch a misspelt option, which would be ignored without a word. */
export function checkOptionNames(functionName: string, options: unknown, known: readonly string[]): void {
  if (!isObject(options)) throw usageError(`${functionName}() takes an object of options: ${known.join(', ')}.`);
  const unknown = Object.keys(options).find((key) => !known.includes(key));
  if (unknown) throw usageError(`${functionName}() has no option called ${unknown}.${didYouMean(unknown, known)}`);
}

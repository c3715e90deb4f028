import { disk } from '../base/platform';
import { Lookup } from './lookup';
import { placeOf, type RawValue, type Source } from './source';

/** The library reads these itself, beside APP_ENV and NODE_ENV. */
export const OWN_VARIABLES = ['OBJENV_USER', 'OBJENV_HOST', 'OBJENV_GROUPS', 'OBJENV_VALIDATE', 'OBJENV_STORES'];

export function isControlVariable(name: string): boolean {
  return name === 'APP_ENV' || name === 'NODE_ENV' || OWN_VARIABLES.includes(name);
}

/** A name, user, host or switch, and where it was found. */
export interface Detected<Value = string> {
  readonly value: Value;
  readonly origin: string;
  /** The entry that gave the value, if a variable did. */
  readonly raw?: RawValue | undefined;
}

/** A trimmed string with its origin, or `undefined` if the string is blank. */
export function detected(text: string | undefined, origin: string, raw?: RawValue): Detected | undefined {
  const value = text?.trim();
  return value ? { value, origin, raw } : undefined;
}

/** Reads a control variable: one that configures this library, such as APP_ENV. A blank value counts as unset. */
export function readControlVariable(sources: readonly Source[], name: string): Detected | undefined {
  if (!sources.some((source) => source.get(name))) return undefined;
  const resolved = new Lookup(sources, { disk, decrypts: true }).read(name);
  return resolved && detected(resolved.text, `${name} in ${placeOf(resolved.raw)}`, resolved.raw);
}

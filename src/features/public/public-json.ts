import { unicodeEscape } from '../../core/base/characters';
import { ObjenvError } from '../../core/base/errors';
import { isObject, isPlainObject, isPromise } from '../../core/base/objects';
import { usageError } from '../../core/base/thrown';
import { instanceStates } from '../../core/instance/instances';
import type { Resolution } from '../../core/plan/resolution';
import { resolvedValues } from '../../core/reporting/secret-values';
import { mayBePublic } from '../../core/secrets/secrecy';
import { settingsElement } from './html';
import { leakFinder, type FindLeak } from './leaks';

export const PUBLIC_SETTINGS_ERROR = 'OBJENV_PUBLIC_SETTINGS';

/** Is called for each string, number and key, with the path of the setting that holds it. It throws to refuse one. */
export type Inspect = (text: string, path: string) => void;

/** Names the kind of a value that would not survive JSON, or returns `undefined` if it would. */
function nonJsonKind(value: unknown, parents: readonly unknown[]): string | undefined {
  if (value === null || typeof value === 'string' || typeof value === 'boolean') return undefined;
  if (Object.is(value, -0)) return '-0';
  if (typeof value === 'number') return Number.isFinite(value) ? undefined : `${value}`;
  if (typeof value !== 'object') return value === undefined ? 'undefined' : `a ${typeof value}`;
  if (parents.includes(value)) return 'part of a cycle';
  if (Array.isArray(value) || isPlainObject(value)) return undefined;
  return isPromise(value) ? 'a promise' : 'an instance of a class, such as a Date or a Map';
}

/** A copy that JSON carries unchanged. Each getter runs once, so what is inspected is what is sent. */
export function plainCopy(value: unknown, path: string, inspect: Inspect, parents: readonly unknown[] = []): unknown {
  const kind = nonJsonKind(value, parents);
  if (kind) {
    const message = `${path} is ${kind}, which JSON would change. Give a string, a number, a boolean, null, or an array or a plain object of those.`;
    throw new ObjenvError(PUBLIC_SETTINGS_ERROR, message);
  }
  if (typeof value === 'string' || typeof value === 'number') inspect(`${value}`, path);
  if (typeof value !== 'object' || value === null) return value;

  const copyOf = (child: unknown, step: string): unknown => plainCopy(child, path + step, inspect, [...parents, value]);
  if (Array.isArray(value)) return Array.from(value, (item, index) => copyOf(item, `[${index}]`));
  // Drop undefined properties. They still read as undefined in the browser, so an optional variable works unchanged.
  const properties = Object.entries(value).filter(([, child]) => child !== undefined);
  for (const [key] of properties) inspect(key, `A key of ${path}`);
  return Object.fromEntries(properties.map(([key, child]) => [key, copyOf(child, `.${key}`)]));
}

export interface HasPublicSettings {
  publicSettings(): unknown;
}

/**
 * The characters to escape: markup, the `$` that `String.replace` interprets, and anything that depends on the page's
 * encoding.
 */
const UNSAFE = /[<>&$\x7f-\uffff]/g;

/** The finder for each instance's values, since a server asks on every request. */
const leakFinders = new WeakMap<Resolution, FindLeak>();

function leakFinderOf(environment: object): FindLeak {
  const values = instanceStates.get(environment)?.resolution;
  if (!values) return leakFinder([]);
  const finder = leakFinders.get(values) ?? leakFinder(resolvedValues(values));
  leakFinders.set(values, finder);
  return finder;
}

/**
 * Returns the environment's `publicSettings()` as JSON that is safe inside a script element.
 * @throws ObjenvError if the settings hold a secret, or a value that JSON cannot carry.
 */
export function publicJson(environment: HasPublicSettings): string {
  if (typeof environment?.publicSettings !== 'function')
    throw usageError(
      'The environment has no publicSettings(). Add one to AppEnvironment that returns what a browser may see.',
    );
  const settings = environment.publicSettings();
  if (!isObject(settings))
    throw new ObjenvError(
      PUBLIC_SETTINGS_ERROR,
      'publicSettings() must return an object, as in { apiUrl: this.apiUrl() }.',
    );

  const findLeak = leakFinderOf(environment);
  const copy = plainCopy(settings, 'publicSettings()', (text, path) => {
    const leaked = findLeak(text);
    if (!leaked) return;
    const { name } = leaked;
    const ifNone = mayBePublic(leaked) ? ` Only if no part of ${name} is secret, declare it with public().` : '';
    const message = `${path} holds the secret ${name}. Leave it out, or change the secret if it is an everyday word.${ifNone}`;
    throw new ObjenvError(PUBLIC_SETTINGS_ERROR, message);
  });
  return JSON.stringify(copy).replace(UNSAFE, unicodeEscape);
}

/**
 * Returns the script element that `readPublicSettings()` reads. It holds data and no code, so a strict Content Security
 * Policy allows it.
 * @throws The same errors as `publicJson`.
 */
export function publicScript(environment: HasPublicSettings): string {
  return settingsElement(publicJson(environment));
}

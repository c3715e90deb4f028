export function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

export function isPlainObject(value: object): boolean {
  // Not a comparison with Object.prototype, of which each realm has its own.
  const prototype = Object.getPrototypeOf(value) as object | null;
  return !prototype || !Object.getPrototypeOf(prototype);
}

export function isString(value: unknown): value is string {
  return typeof value === 'string';
}

export function isDefined<Value>(value: Value | undefined): value is Value {
  return value !== undefined;
}

/** Defines a property that logs, spreads and JSON leave out. */
export function defineHidden(target: object, key: PropertyKey, value: unknown): void {
  Object.defineProperty(target, key, { value, configurable: true, writable: true });
}

/** True of a promise from any realm. Query builders have a `then` too, and calling theirs runs the query. */
export function isPromise(value: unknown): value is Promise<unknown> {
  return Object.prototype.toString.call(value) === '[object Promise]';
}

/** Compilers fall back to the registered symbol where the runtime has none of its own. */
export const DISPOSE: symbol = Symbol.dispose ?? /* @__PURE__ */ Symbol.for('Symbol.dispose');
export const ASYNC_DISPOSE: symbol = Symbol.asyncDispose ?? /* @__PURE__ */ Symbol.for('Symbol.asyncDispose');

/** Whether two values have the same type and the same JSON. */
export function isSameData(a: unknown, b: unknown): boolean {
  const asJson = (value: unknown): string =>
    JSON.stringify(value, (_, item: unknown) => (typeof item === 'bigint' ? `${item}n` : item));
  return a === b || (typeof a === typeof b && asJson(a) === asJson(b));
}

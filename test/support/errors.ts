import { inspect } from 'node:util';

export function thrownBy(action) {
  try {
    action();
  } catch (error) {
    return error;
  }
  throw new Error('Nothing was thrown.');
}

/** Everything that a logger could get out of a value. */
export function exposed(value) {
  return [
    inspect(value, { depth: null }),
    inspect(value, { depth: null, showHidden: true }),
    JSON.stringify(value),
  ].join('\n');
}

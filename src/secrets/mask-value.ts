import { MASK, type Hide } from './mask';
import { looksSecret } from './names';

const MAX_NESTING = 5;

/** Unlike `instanceof`, this holds for values from another realm. */
function tagOf(value: object): string {
  return Object.prototype.toString.call(value).slice('[object '.length, -1);
}

/** Read from descriptors, so that no getter runs. An error's message and stack are not enumerable. */
function dataProperties(value: object): [string, unknown][] {
  const isError = tagOf(value) === 'Error';
  return Object.entries(Object.getOwnPropertyDescriptors(value))
    .filter(([, property]) => 'value' in property && (property.enumerable || isError))
    .map(([key, property]) => [key, property.value]);
}

/** A copy as plain data. Texts and numbers pass through `hide`, and what is under a secret-looking key is masked. */
export function maskValue(root: unknown, hide: Hide, hideKey = hide): unknown {
  function copy(value: unknown, parents: readonly object[]): unknown {
    if (typeof value === 'string') return hide(value);
    if (typeof value === 'number' || typeof value === 'bigint') return hide(`${value}`) === `${value}` ? value : MASK;
    if (typeof value === 'function') return '[function]';
    if (typeof value !== 'object' || value === null) return value;
    if (ArrayBuffer.isView(value)) return '[bytes]';
    if (parents.length > MAX_NESTING || parents.includes(value)) return '[object]';
    return copyObject(value, [...parents, value]);
  }

  function copyObject(value: object, parents: readonly object[]): unknown {
    switch (tagOf(value)) {
      case 'Date':
        return hide(`${(value as Date).toJSON()}`);
      case 'URL':
      case 'URLSearchParams':
      case 'RegExp':
        return hide(`${value}`);
      case 'Array':
      case 'Set':
      case 'Map':
        return Array.from(value as Iterable<unknown>, (item) => copy(item, parents));
      default:
        return Object.fromEntries(dataProperties(value).map(([key, child]) => copyProperty(key, child, parents)));
    }
  }

  function copyProperty(key: string, value: unknown, parents: readonly object[]): [string, unknown] {
    const copied = copy(value, parents);
    const isEmptyOrFlag = !copied || copied === true;
    return [hideKey(key), looksSecret(key) && !isEmptyOrFlag ? MASK : copied];
  }

  return copy(root, []);
}

/** Every text and number in a value. */
export function textsIn(value: unknown, parts: 'values' | 'keys and values'): string[] {
  const texts: string[] = [];
  const collect: Hide = (text) => {
    texts.push(text);
    return text;
  };
  maskValue(value, collect, parts === 'values' ? (key) => key : collect);
  return texts;
}

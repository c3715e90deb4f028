// Reads YAML as the Go programs do that deploy it. js-yaml 4 takes what they take, such as a quoted value that goes on at any indent.
import { FAILSAFE_SCHEMA, loadAll, Type, types, YAMLException } from 'js-yaml';
import { MAX_NESTING, TOO_DEEP } from '../../core/base/json';
import { isObject } from '../../core/base/objects';
import { usageError } from '../../core/base/thrown';
import { AmbiguousScalar, exactNumber } from './scalars';
import { assertAsMeant, MAX_VALUES, syntaxError, tooManyValues } from './yaml-faults';

// What js-yaml has, and its published types lack.
declare module 'js-yaml' {
  export const types: Record<'null' | 'merge' | 'int' | 'float' | 'bool', Type>;
  interface LoadOptions {
    maxTotalMergeKeys?: number;
  }
}

/** A value without quotes that some reader takes for a number or a boolean. Which one does depends on the document. */
class Unquoted {
  readonly [Symbol.toStringTag] = 'Unquoted';
  readonly text: string;

  constructor(text: string) {
    this.text = text;
  }

  /** js-yaml calls this for a key. */
  toString(): string {
    return this.text;
  }
}

const BOOLEAN = /^(?:[Tt]rue|TRUE|[Ff]alse|FALSE)$/;
const NUMBER = /^(?:[-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][-+]?\d+)?|0x[\da-fA-F]+|0o[0-7]+)$/;
/** Kubernetes reads YAML 1.1, where more values are no text. */
const OLDER_BOOLEAN = /^(?:[yY]|[yY]es|YES|[oO]n|ON|[nN]|[nN]o|NO|[oO]ff|OFF)$/;
const OLDER_NUMBER = /^[-+]?(?:\d[\d_]*(?:\.[\d_]*)?(?:[eE][-+]?\d+)?|0b[01_]+|0[xX][\da-fA-F_]+)$/;

const SCHEMA = FAILSAFE_SCHEMA.extend({
  implicit: [
    types.null,
    types.merge,
    new Type('!unquoted', {
      kind: 'scalar',
      resolve: (text: string) => [BOOLEAN, NUMBER, OLDER_BOOLEAN, OLDER_NUMBER].some((form) => form.test(text)),
      construct: (text: string) => new Unquoted(text),
    }),
  ],
  explicit: [types.int, types.float, types.bool],
});

/** Who reads a document. Helm reads a chart's values as YAML 1.1, and writes a million as 1e+06. */
type Reader = 'kubernetes' | 'maybe helm' | 'other';

function valueOf({ text }: Unquoted, reader: Reader): unknown {
  const isNumber = NUMBER.test(text) || OLDER_NUMBER.test(text);
  if (BOOLEAN.test(text) || (reader === 'kubernetes' && !isNumber)) return /^(?:t|y|on)/i.test(text);
  if (reader === 'kubernetes') return Number(text.replaceAll('_', ''));
  if (reader === 'maybe helm' && !(Math.abs(Number(text)) < 1e6)) return new AmbiguousScalar(text);
  return isNumber ? exactNumber(text) : text;
}

/** The documents as plain data, with each alias written out. */
function plainData(documents: readonly unknown[], origin: string, mayBeValues: boolean): unknown[] {
  let count = 0;
  function copy(value: unknown, depth: number, reader: Reader): unknown {
    if (++count > MAX_VALUES) throw tooManyValues(origin);
    if (depth > MAX_NESTING) throw usageError(`${origin} ${TOO_DEEP}.`);
    if (value instanceof Unquoted) return valueOf(value, reader);
    if (Array.isArray(value)) return value.map((item) => copy(item, depth + 1, reader));
    if (!isObject(value)) return value;
    return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, copy(item, depth + 1, reader)]));
  }
  const readerOf = (document: unknown): Reader =>
    mayBeValues ? 'maybe helm' : isObject(document) && 'kind' in document ? 'kubernetes' : 'other';
  return documents.map((document) => copy(document ?? null, 0, readerOf(document)));
}

/** The documents in a YAML stream. `mayBeValues` says that it may be a chart's values. */
export function parseYaml(text: string, origin: string, mayBeValues = false): unknown[] {
  try {
    // Helm charts often repeat a key, which Kubernetes lets pass.
    const options = { schema: SCHEMA, json: true, maxTotalMergeKeys: MAX_VALUES };
    const documents = plainData(loadAll(text, null, options), origin, mayBeValues);
    assertAsMeant(documents, text, origin);
    return documents;
  } catch (error) {
    throw error instanceof YAMLException ? syntaxError(error, text, origin) : error;
  }
}

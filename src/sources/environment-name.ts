import { ObjenvError } from '../errors/objenv-error';
import { fold } from '../names/fold';
import { createLookup } from './lookup';
import { placeOf, type Source } from './source';

/** A name, user or host, and where it was found. */
export interface Fact<Value = string> {
  readonly value: Value;
  readonly from: string;
}

/** One of the variables that steer the library itself, unless it is blank. */
export function readFact(sources: readonly Source[], name: string): Fact | undefined {
  if (!sources.some((source) => source.get(name))) return undefined;
  const { text, definition } = createLookup(sources).read(name)!;
  const value = text.trim();
  return value ? { value, from: `${name} in ${placeOf(definition)}` } : undefined;
}

/** `readFiles` is called only if a file could change the answer. */
export function detectName(option: string | undefined, process: Source, readFiles: () => readonly Source[]): Fact {
  let fact = option?.trim() ? { value: option.trim(), from: 'the name option' } : undefined;
  if (!fact) {
    const isTesting = fold(process.get('NODE_ENV')?.text ?? '') === 'TEST';
    const sources = isTesting || process.get('APP_ENV')?.text.trim() ? [process] : [process, ...readFiles()];
    fact = readFact(sources, 'APP_ENV') ??
      readFact(sources, 'NODE_ENV') ?? { value: 'development', from: 'the default' };
    if (isTesting && fold(fact.value) === 'PRODUCTION') {
      throw new ObjenvError(
        'OBJENV_TEST_IN_PRODUCTION',
        'NODE_ENV=test with APP_ENV=production would run tests against production. Unset APP_ENV, or pass the name option.',
      );
    }
  }
  return { value: fact.value.toLowerCase(), from: fact.from };
}

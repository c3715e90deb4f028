// A parent tells its children what it has set through JSON in an environment variable. Systems limit the size of one
// variable, so long JSON continues in NAME_2, NAME_3 and so on.
import { unicodeEscape } from '../../base/characters';
import { attempt } from '../../base/thrown';
import { textIn, type Source } from '../source';

// Both names contain SECRET, so that loggers mask them: a short secret could be guessed from its fingerprint.
export const MANIFEST_VARIABLE = 'OBJENV_RUN_SECRETS';
export const EXPORTS_VARIABLE = 'OBJENV_EXPORTED_SECRETS';

export function isRecordVariable(name: string): boolean {
  return name.startsWith(MANIFEST_VARIABLE) || name.startsWith(EXPORTS_VARIABLE);
}

/** The most that one variable may take, with its name: bytes on Linux, and characters on Windows. */
export function maxVariableSize(): number {
  return (globalThis as Partial<typeof globalThis>).process?.platform === 'win32' ? 32_767 : 131_072;
}

function pieceName(name: string, index: number): string {
  return index ? `${name}_${index + 1}` : name;
}

/** The variables that hold a record. */
export function recordVariables(name: string, record: object): [name: string, text: string][] {
  // In ASCII, a character is one byte.
  const json = JSON.stringify(record).replace(/[^ -~]/g, unicodeEscape);
  const size = maxVariableSize() - 64;
  return Array.from({ length: Math.ceil(json.length / size) }, (_, index) => [
    pieceName(name, index),
    json.slice(index * size, (index + 1) * size),
  ]);
}

/** The record of this name, or `undefined` if the variables hold no JSON. */
export function readRecord(variables: Source, name: string): unknown {
  let json = '';
  for (let index = 0; ; index++) {
    const piece = textIn(variables, pieceName(name, index));
    if (piece === undefined) return undefined;
    json += piece;
    const record = attempt((): unknown => JSON.parse(json));
    if (record !== undefined) return record;
  }
}

/** A short, non-cryptographic hash, which only has to show that a string has changed. */
export function fingerprint(text: string): number {
  let hash = 0;
  for (let index = 0; index < text.length; index++) hash = (hash * 257 + text.charCodeAt(index)) % 16_777_213;
  return hash;
}

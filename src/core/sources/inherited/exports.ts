// A child process or thread inherits the values that this package has written to `process.env`. Marks in another
// variable tell those from the operator's values, so that a reload in the child looks them up again.
import { isObject, isString } from '../../base/objects';
import { platform } from '../../base/platform';
import { THE_PROCESS, writeToProcess } from '../process';
import { objectSource, textIn, without, type Literal, type RawValue, type Source } from '../source';
import { EXPORTS_VARIABLE, fingerprint, readRecord, recordVariables } from './records';

/** Where a written value came from. */
export interface ExportOrigin extends Pick<Literal, 'exportedFor' | 'isStored' | 'isDefault' | 'isMasked'> {
  /** It was written for other libraries alone, so a child's own start does not see it. */
  readonly isForLibraries?: boolean;
}

type Marks = Record<string, (ExportOrigin & { readonly fingerprint: number }) | undefined>;

export interface ProcessWrite {
  readonly name: string;
  /** A string sets the variable, `undefined` restores its earlier value, and `null` removes it. */
  readonly text: string | undefined | null;
  /** Absent if the process had a value of its own under this name, which a child must go on preferring. */
  readonly origin?: ExportOrigin | undefined;
}

function marksIn(variables: Source): Marks | undefined {
  const marks = readRecord(variables, EXPORTS_VARIABLE);
  return isObject(marks) ? (marks as Marks) : undefined;
}

/** Writes values to `process.env`, with their marks. Returns a function that undoes it all. */
export function exportToProcess(writes: readonly ProcessWrite[]): () => void {
  const variables = platform.variables() ?? {};
  const marks = { ...marksIn(objectSource(variables, THE_PROCESS)) };
  const marksBefore = JSON.stringify(marks);
  const undos = writes.map(({ name, text, origin }) => {
    const isOurs = variables[name] !== text || marks[name];
    if (isString(text) && origin && isOurs) marks[name] = { fingerprint: fingerprint(text), ...origin };
    else delete marks[name];
    return writeToProcess(name, text);
  });
  if (JSON.stringify(marks) !== marksBefore)
    for (const [name, text] of recordVariables(EXPORTS_VARIABLE, marks)) undos.push(writeToProcess(name, text));
  return () => undos.reverse().forEach((undo) => undo());
}

/** The names that this package has written for other libraries, here or in a parent, each with its environment. */
export function writtenForLibraries(): [name: string, environment: string][] {
  const variables = objectSource(platform.variables() ?? {}, THE_PROCESS);
  return Object.entries(marksIn(variables) ?? {}).flatMap(([name, mark]): [string, string][] =>
    mark?.isForLibraries && mark.fingerprint === fingerprint(textIn(variables, name) ?? '')
      ? [[name, mark.exportedFor ?? '']]
      : [],
  );
}

/** Splits a process's variables into its own and those that this package has written in a parent. */
export function splitExports(variables: Source): { process: Source; exported: Source | undefined } {
  const marks = marksIn(variables);
  if (!marks) return { process: variables, exported: undefined };
  const all: Source = {
    ...variables,
    get(name) {
      const [raw, mark] = [variables.get(name), marks[name]];
      if (raw?.kind !== 'text' || !isString(mark?.exportedFor) || mark.fingerprint !== fingerprint(raw.text))
        return raw;
      if (mark.isForLibraries) return undefined;
      const { exportedFor, isStored, isDefault, isMasked } = mark;
      return { ...raw, exportedFor, isStored, isDefault, isMasked: isMasked || raw.isMasked };
    },
  };
  const isExported = (raw: RawValue): boolean => 'exportedFor' in raw;
  return { process: without(all, isExported), exported: without(all, (raw) => !isExported(raw)) };
}

import { isText } from '../objects/objects';
import { platform } from '../platform';
import { shared } from '../platform/shared-state';
import { withHandover } from './handover';
import { objectSource } from './object-source';
import type { Literal, Source } from './source';

export const THE_PROCESS = 'the process';

/** The process as it was before `exported()` wrote to it, so that one environment's values never feed the next. */
function beforeExports(process: Source): Source {
  const { exported } = shared;
  if (!exported) return process;
  return {
    ...process,
    get(name) {
      const definition = process.get(name) as Literal | undefined;
      const written = exported.get(name);
      if (!definition || written?.text !== definition.text) return definition;
      return isText(written.before) ? { ...definition, text: written.before } : undefined;
    },
  };
}

export function processSource(): Source {
  return withHandover(beforeExports(objectSource(platform.variables() ?? {}, THE_PROCESS)));
}

/** Takes a variable out of the process, along with whatever an export has covered. */
export function withdraw(name: string): void {
  shared.exported?.delete(name);
  delete platform.variables()![name];
}

/** Sets a variable for other libraries, and notes what stood there before. With no text, it puts that back. */
export function exportToProcess(name: string, text: string | undefined): void {
  const variables = platform.variables();
  if (!variables || variables[name] === text) return;
  const earlier = shared.exported?.get(name);
  const before = earlier && earlier.text === variables[name] ? earlier.before : variables[name];
  if (text !== undefined) (shared.exported ??= new Map()).set(name, { text, before });
  else shared.exported?.delete(name);
  const next = text ?? before;
  if (isText(next)) variables[name] = next;
  else if (earlier) delete variables[name];
}

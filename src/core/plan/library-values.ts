import { isLibraryVariable } from '../sources/library-variables';
import { Lookup } from '../sources/lookup';
import type { ResolvedValue } from '../sources/resolved-value';
import { isActive, readValue } from '../variables/evaluate';
import { isRefusal, type Refusal } from '../variables/spec';
import type { Plan } from './plan';

/** A value of a .env file that a library reads from `process.env`, or why it cannot be read. */
export type LibraryValues = ReadonlyMap<string, ResolvedValue | Refusal>;

/** The values that the files give to libraries' variables, where no stronger source has its own. */
export function libraryValues({ sources, specs, groups, options }: Plan, lookup: Lookup): LibraryValues {
  const values = new Map<string, ResolvedValue | Refusal>();
  if (options.source) return values;
  for (const file of sources.files) {
    for (const name of file.names()) {
      const spec = specs.get(name);
      if (!isLibraryVariable(name) || sources.process.get(name) || (spec && !isActive(spec, groups))) continue;
      const value = readValue(name, lookup);
      const isUsable =
        !isRefusal(value) && value?.raw.kind === 'assignment' && value.text && !value.text.includes('\0');
      if (value && (isUsable || isRefusal(value))) values.set(name, value);
    }
  }
  return values;
}

import type { Disk } from '../base/platform/interfaces';
import { codeOf, messageOf } from '../base/thrown';
import type { Lookup } from '../sources/lookup';
import type { ResolvedValue } from '../sources/resolved-value';
import { isParentsDefault } from '../sources/source';
import { convert, convertDefault, convertUnset, defaultText } from './convert';
import { isRefusal, refuseFor, type Refusal, type Spec } from './spec';

interface Declared {
  readonly name: string;
  readonly spec: Spec;
}

export interface SetResult extends Declared {
  readonly status: 'set';
  readonly value: unknown;
  readonly resolved: ResolvedValue;
}

interface DefaultResult extends Declared {
  readonly status: 'default';
  readonly value: unknown;
  /** The blank that counts as unset, or the default as `objenv run` wrote it. */
  readonly resolved?: ResolvedValue | undefined;
}

interface UnsetResult<Status> extends Declared {
  readonly status: Status;
  readonly value?: undefined;
  /** The blank that counts as unset. */
  readonly resolved?: ResolvedValue | undefined;
}

export interface InvalidResult extends Declared {
  readonly status: 'invalid';
  readonly value?: undefined;
  /** Absent if the default is at fault, or if the value could not be read. */
  readonly resolved?: ResolvedValue | undefined;
  readonly refusal: Refusal;
}

interface ForbiddenResult extends Declared {
  readonly status: 'forbidden';
  readonly value?: undefined;
  readonly resolved: ResolvedValue;
}

export type FailedResult = UnsetResult<'missing'> | InvalidResult | ForbiddenResult;

/** What became of one variable. Only `check --from` has `unknown` ones. */
export type VariableResult =
  SetResult | DefaultResult | UnsetResult<'unset'> | UnsetResult<'inactive'> | UnsetResult<'unknown'> | FailedResult;

export function isFailed(result: VariableResult): result is FailedResult {
  return result.status === 'missing' || result.status === 'invalid' || result.status === 'forbidden';
}

export function isActive(spec: Spec, groups: readonly string[]): boolean {
  return !spec.groups || spec.groups.some((group) => groups.includes(group));
}

/** The string that stands for a variable in a process's environment, if it has one. */
export function exportedText(result: VariableResult): string | undefined {
  if (result.status === 'set') return result.resolved.text;
  if (result.status !== 'default') return undefined;
  const { spec, value } = result;
  const text = defaultText(spec);
  if (text !== undefined || value == null || typeof value === 'object') return text;
  // A default that is past its transform has a text only if that converts to the same value.
  return convert(spec, `${value}`) === value ? `${value}` : undefined;
}

/** The result of a variable that is not set: its default, its schema's own answer, or no value. */
export function evaluateUnset(
  name: string,
  spec: Spec,
  disk?: Disk,
): Exclude<VariableResult, SetResult | ForbiddenResult> {
  const absent = { name, spec, status: spec.isOptional || spec.role ? 'unset' : 'missing' } as const;
  if (!spec.fallback && !spec.type.whenUnset) return absent;
  const value = spec.fallback ? convertDefault(spec, disk) : convertUnset(spec);
  // A schema that rejects `undefined` only says that the variable is required.
  if (isRefusal(value))
    return spec.fallback || value.kind === 'type' ? { name, spec, status: 'invalid', refusal: value } : absent;
  return value === undefined && !spec.fallback
    ? { name, spec, status: 'unset' }
    : { name, spec, status: 'default', value };
}

function evaluateResolved(name: string, spec: Spec, resolved: ResolvedValue, disk: Disk | undefined): VariableResult {
  const { text, raw } = resolved;
  const isBlank = !spec.allowsEmpty && !text.trim();
  // A default that a parent process has written out stays a default.
  if (isBlank || isParentsDefault(raw)) {
    const unset = evaluateUnset(name, spec, disk);
    if (isBlank || exportedText(unset) === text) return { ...unset, resolved };
  }
  if (spec.role === 'forbidden') return { name, spec, resolved, status: 'forbidden' };
  const value = convert(spec, text, disk);
  if (isRefusal(value)) return { name, spec, resolved, status: 'invalid', refusal: value };
  return { name, spec, resolved, status: 'set', value };
}

/** The winning value of a name, or a refusal that says why it cannot be read. */
export function readValue(name: string, lookup: Lookup): ResolvedValue | Refusal | undefined {
  try {
    return lookup.read(name);
  } catch (error) {
    return refuseFor({ kind: 'unreadable', code: codeOf(error) }, messageOf(error));
  }
}

/** Parses and checks what was read for one variable. Only a type such as `v.path({ exists })` needs the disk. */
export function evaluate(
  name: string,
  spec: Spec,
  read: ResolvedValue | Refusal | undefined,
  disk?: Disk,
): VariableResult {
  if (spec.role === 'ignored') return { name, spec, status: 'unset' };
  if (!read) return evaluateUnset(name, spec, disk);
  return isRefusal(read) ? { name, spec, status: 'invalid', refusal: read } : evaluateResolved(name, spec, read, disk);
}

/** Runs the `requiredWhen()` test of each variable that is not set. */
export function applyConditions(results: readonly VariableResult[]): VariableResult[] {
  const values = Object.freeze(Object.fromEntries(results.map(({ name, value }) => [name, value])));
  const hasOtherFailures = results.some(isFailed);
  return results.map((result): VariableResult => {
    if (result.status !== 'unset') return result;
    try {
      const isRequired = result.spec.requiredWhen?.some((test) => test(values as never));
      return isRequired ? { ...result, status: 'missing' } : result;
    } catch (error) {
      // The test most likely tripped over a value that the report already names.
      if (hasOtherFailures) return result;
      const refusal = refuseFor({ kind: 'rejected', reason: messageOf(error) }, 'Its requiredWhen() test threw.');
      return { ...result, status: 'invalid', refusal };
    }
  });
}

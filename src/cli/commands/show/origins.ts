import type { Resolution } from '../../../core/plan/resolution';
import { shownValue } from '../../../core/reporting/secret-values';
import { unreadLine } from '../../../core/reporting/unread-files';
import { MASK, type Redact } from '../../../core/secrets/credentials';
import { labelOfKey } from '../../../core/sources/keys';
import type { KeyedValue } from '../../../core/sources/precedence';
import { placeOf } from '../../../core/sources/source';
import type { VariableResult } from '../../../core/variables/evaluate';
import { toJson } from '../../terminal/print';

/** A variable's value here, and where it comes from. */
export interface VariableState {
  readonly status: string;
  readonly value: unknown;
  readonly source: string | null;
  /** The weaker sources that also have it. */
  readonly shadows: string[];
  /** A line that has it in a file which is not read. */
  readonly passedOver: string | undefined;
}

export function originText({ key, raw }: KeyedValue): string {
  if (raw.kind === 'mounted') return `secret file ${raw.origin}`;
  const label = labelOfKey(key);
  return label ? `${label} ${key.name} in ${placeOf(raw)}` : placeOf(raw);
}

/** Each source's entry for a variable, strongest first. */
export function candidatesFor({ name, status, spec }: VariableResult, { inputs }: Resolution): KeyedValue[] {
  return status === 'inactive' || spec.role === 'ignored' ? [] : inputs.lookup.candidatesOf(name);
}

/** `owner` is the last class that declares the variable or gives it a default. */
export function stateOf(
  result: VariableResult,
  resolution: Resolution,
  redact: Redact,
  owner: string | undefined,
): VariableState {
  const { name, spec, status, resolved } = result;
  const origins = candidatesFor(result, resolution).map(originText);
  const deciding = resolved ? originText(resolved) : status === 'invalid' ? origins[0] : undefined;
  const isBlank = resolved && status !== 'set' && !resolved.text.trim();
  const fallback = spec.fallback?.isFromSubclass ? `default of ${owner}` : 'default';
  const sources = [status === 'default' && fallback, isBlank ? `blank in ${deciding}` : deciding].filter(Boolean);
  return {
    status: spec.role === 'ignored' ? 'ignored' : status,
    value: shownValue(result, redact) ?? null,
    source: sources.join(', ') || null,
    shadows: deciding ? origins.slice(origins.indexOf(deciding) + 1) : [],
    passedOver: resolved || spec.role ? undefined : unreadLine(name, resolution)?.place,
  };
}

export function valueText({ status, value }: VariableState): string {
  if (status !== 'set' && status !== 'default') return `(${status})`;
  return value === MASK ? MASK : toJson(value);
}

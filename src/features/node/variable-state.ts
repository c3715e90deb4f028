import { namedLineage, ownInfo } from '../../core/classes/class-info';
import type { Resolution } from '../../core/plan/resolution';
import { shownValue } from '../../core/reporting/secret-values';
import { unreadLine } from '../../core/reporting/unread-files';
import type { Redact } from '../../core/secrets/credentials';
import { labelOfKey } from '../../core/sources/keys';
import type { KeyedValue } from '../../core/sources/precedence';
import { placeOf } from '../../core/sources/source';
import type { VariableResult } from '../../core/variables/evaluate';

/** A variable's value, and where it comes from. */
export interface VariableState {
  /** `set`, `default`, `unset`, `inactive` or `ignored`. Under lazy validation, also `missing`, `invalid` or `forbidden`. */
  status: string;
  /** Masked, and as JSON would have it. */
  value: unknown;
  source: string | null;
  /** The weaker sources that also have it. */
  shadows?: string[];
  /** A line that has it in a file which is not read. */
  passedOver?: string;
}

/** @internal */
export function originText({ key, raw }: KeyedValue): string {
  if (raw.kind === 'mounted') return `secret file ${raw.origin}`;
  const label = labelOfKey(key);
  return label ? `${label} ${key.name} in ${placeOf(raw)}` : placeOf(raw);
}

/**
 * Each source's entry for a variable, strongest first.
 * @internal
 */
export function candidatesFor({ name, status, spec }: VariableResult, { inputs }: Resolution): KeyedValue[] {
  return status === 'inactive' || spec.role === 'ignored' ? [] : inputs.lookup.candidatesOf(name);
}

/** The last class that declares a variable or gives it a default. */
function lastDeclarer(name: string, { plan: { selectedClass } }: Resolution): string {
  const classes = selectedClass ? namedLineage(selectedClass.Class, selectedClass.key) : [];
  return classes.findLast(({ Class }) => ownInfo(Class)?.variables?.has(name))?.owner ?? 'a subclass';
}

function asJson(value: unknown): unknown {
  const json = JSON.stringify(value, (_, item: unknown) => (typeof item === 'bigint' ? `${item}` : item));
  return JSON.parse(json ?? 'null');
}

/** @internal */
export function stateOf(result: VariableResult, resolution: Resolution, redact: Redact): VariableState {
  const { name, spec, status, resolved } = result;
  const origins = candidatesFor(result, resolution).map(originText);
  const deciding = resolved ? originText(resolved) : status === 'invalid' ? origins[0] : undefined;
  const isBlank = resolved && status !== 'set' && !resolved.text.trim();
  const fallback = spec.fallback?.isFromSubclass ? `default of ${lastDeclarer(name, resolution)}` : 'default';
  const sources = [status === 'default' && fallback, isBlank ? `blank in ${deciding}` : deciding].filter(Boolean);
  const shadows = deciding ? origins.slice(origins.indexOf(deciding) + 1) : [];
  const passedOver = resolved || spec.role ? undefined : unreadLine(name, resolution)?.place;
  return {
    status: spec.role === 'ignored' ? 'ignored' : status,
    value: asJson(shownValue(result, redact)),
    source: sources.join(', ') || null,
    ...(shadows.length && { shadows }),
    ...(passedOver && { passedOver }),
  };
}

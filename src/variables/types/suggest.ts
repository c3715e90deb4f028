import { isRefusal } from '../refusal';
import type { VariableType } from '../spec';

/** A hint that names the types which would take a text, if any would. The keys are how they are written. */
export function suggestType(text: string, candidates: Readonly<Record<string, VariableType>>): string | undefined {
  const takers = Object.keys(candidates).filter((code) => !isRefusal(candidates[code]!.parse(text)));
  return takers.length ? `${takers.join(' or ')} would take it.` : undefined;
}

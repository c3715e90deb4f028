import { secretsIn, type HeldValue } from '../../secrets/secrecy';
import type { Evaluation } from '../../variables/evaluate';
import { heldValues } from '../../variables/held-values';

/** Of one variable. A test suite that gives it a new value for each instance must not fill the memory. */
const MAX_VALUES = 32;

export interface KeptValues {
  /** Each variable's values that hold a secret, by their text. The first and the latest are kept. */
  readonly byName: Map<string, Map<string, HeldValue>>;
  /** Goes up when they change. */
  version: number;
}

export function keepValues(kept: KeptValues, evaluation: Evaluation): void {
  for (const held of heldValues(evaluation)) {
    const byText = kept.byName.get(held.name) ?? new Map<string, HeldValue>();
    const known = byText.get(held.text);
    // Another class may have declared the same text as less secret.
    if ((known && (known.spec?.isSecret || !held.spec?.isSecret)) || !held.text || !secretsIn(held).length) continue;
    kept.byName.set(held.name, byText.set(held.text, held));
    if (byText.size > MAX_VALUES) byText.delete([...byText.keys()][1]!);
    kept.version++;
  }
}

import { platform } from '../../platform';
import { shared } from '../../platform/shared-state';
import type { HeldValue } from '../../secrets/secrecy';
import type { Evaluation } from '../../variables/evaluate';
import { heldValues } from '../../variables/held-values';

/** Of one variable. A test suite that gives it a new value for each instance must not fill the memory. */
const MAX_VALUES = 32;

interface Remembered {
  /** Each variable's values, by their text. The first and the latest are kept. */
  readonly values: Map<string, Map<string, HeldValue>>;
  /** Goes up when they change. */
  version: number;
}

/** What `redactSecrets` masks beside the bound instance's values. Nothing until some variables have been read. */
export function remembered(): Remembered | undefined {
  return shared.remembered as Remembered | undefined;
}

/** A text that only the `source` option has, such as a test's or a tenant's, is not this process's. */
function isOwn({ text, reading }: HeldValue): boolean {
  const definition = reading?.definition;
  return definition?.kind !== 'text' || platform.variables()?.[definition.name] === text;
}

/** `isAllOwn` is false for an instance that has a `source` option and is not bound. */
export function remember(evaluation: Evaluation, isAllOwn: boolean): void {
  const all = (shared.remembered ??= { values: new Map(), version: 0 }) as Remembered;
  for (const held of heldValues(evaluation)) {
    if (!held.text || !(isAllOwn || (held.reading && isOwn(held)))) continue;
    const byText = all.values.get(held.name) ?? new Map<string, HeldValue>();
    all.values.set(held.name, byText);
    const known = byText.get(held.text);
    // Another class may declare the same text as less secret.
    if (known && (known.spec?.isSecret || !held.spec?.isSecret)) continue;
    byText.set(held.text, held);
    if (byText.size > MAX_VALUES) byText.delete([...byText.keys()][1]!);
    all.version++;
  }
}

// Any copy of the package may redact what another has read, so the field names in this file are released.
import type { Resolution } from '../plan/resolution';
import { platform } from '../platform';
import { sharedSlot } from '../platform/shared-slot';
import { heldValues, secretsIn } from '../reporting/held-values';
import type { HeldValue } from '../secrets/secrecy';
import type { Lookup, ResolvedValue } from '../sources/lookup';
import type { VariableResult } from '../variables/evaluate';
import type { Spec, Specs } from '../variables/spec';

/** Endless rotations or test instances must not fill the memory, so a variable keeps its first and its latest values. */
const MAX_VALUES_PER_VARIABLE = 32;
const MAX_UNSORTED_STARTS = 8;

/** A value as copies of the package share it. */
export interface SharedValue extends Omit<HeldValue, 'resolved'> {
  readonly reading?: HeldValue['resolved'];
}

/** The values of a resolution as copies of the package share them. */
export interface SharedValues {
  readonly outcomes: readonly { name: string; spec: Spec; value?: unknown; reading: ResolvedValue | undefined }[];
  readonly lookup: Pick<Lookup, 'referenced'>;
  readonly contract: { readonly specs: Specs };
}

/** The values that `redactSecrets` masks beside those of the bound instance. */
interface SecretRegistry {
  /** Starts whose secrets are not sorted out yet. That can wait until somebody asks, or until there are too many. */
  readonly recent: SharedValues[];
  readonly kept: {
    /** Each variable's first and latest values that hold a secret, by their string. */
    readonly byName: Map<string, Map<string, SharedValue>>;
    /** Goes up when `byName` changes. */
    version: number;
  };
}

const secretRegistry = sharedSlot<SecretRegistry>('remembered');

export function shareValues({ results, inputs, plan }: Resolution): SharedValues {
  return {
    get outcomes() {
      return results.map(({ name, spec, value, resolved }) => ({ name, spec, value, reading: resolved }));
    },
    // Only what masking needs, so that a replaced instance and its sources can be collected.
    lookup: { referenced: inputs.lookup.referenced },
    contract: { specs: plan.specs },
  };
}

const toShared = ({ resolved, ...held }: HeldValue): SharedValue => ({ ...held, reading: resolved });
const fromShared = ({ reading, ...shared }: SharedValue): HeldValue => ({ ...shared, resolved: reading });

export function heldValuesIn({ outcomes, lookup, contract }: SharedValues): HeldValue[] {
  const results = outcomes.map(({ name, spec, value, reading }) => ({ name, spec, value, resolved: reading }));
  return heldValues({ results, inputs: { lookup }, plan: contract });
}

/** An instance's values, and the secrets that reloads have replaced. */
export function valuesHeldBy(state: { evaluation: SharedValues; retired?: readonly SharedValue[] }): HeldValue[] {
  return [...heldValuesIn(state.evaluation), ...(state.retired ?? []).map(fromShared)];
}

/** `retired`, with the secrets of a resolution that a reload is about to replace. Each is kept once. */
export function retireSecrets(resolution: Resolution, retired: readonly SharedValue[] = []): SharedValue[] {
  const texts = new Set(retired.map(({ text }) => text));
  const secrets = heldValues(resolution).filter((held) => !texts.has(held.text) && secretsIn(held).length);
  const all = [...retired, ...secrets.map(toShared)];
  for (const { name } of secrets) {
    const [, second, ...later] = all.filter((other) => other.name === name);
    if (second && later.length + 2 > MAX_VALUES_PER_VARIABLE) all.splice(all.indexOf(second), 1);
  }
  return all;
}

function keepSecret(kept: SecretRegistry['kept'], held: HeldValue): void {
  const byText = kept.byName.get(held.name) ?? new Map<string, SharedValue>();
  const known = byText.get(held.text);
  // Another class may have declared the same string as less secret.
  if ((known && (known.spec?.isSecret || !held.spec?.isSecret)) || !held.text || !secretsIn(held).length) return;
  kept.byName.set(held.name, byText.set(held.text, toShared(held)));
  const [, second = ''] = byText.keys();
  if (byText.size > MAX_VALUES_PER_VARIABLE) byText.delete(second);
  kept.version++;
}

/** The registered secrets, or `undefined` until some variables have been read. */
export function registeredSecrets(): SecretRegistry['kept'] | undefined {
  const registry = secretRegistry.get();
  if (!registry?.recent.length) return registry?.kept;
  for (const held of registry.recent.splice(0).flatMap(heldValuesIn)) keepSecret(registry.kept, held);
  return registry.kept;
}

export function valuesOfRegistry({ byName }: SecretRegistry['kept']): HeldValue[] {
  return [...byName.values()].flatMap((byText) => Array.from(byText.values(), fromShared));
}

/** A string that only the `source` option has, such as a test's or a tenant's, is not this process's. */
function isOfThisProcess({ resolved }: VariableResult): boolean {
  const raw = resolved?.raw;
  const isOfSource = raw?.kind === 'text' || raw?.kind === 'inherited';
  return isOfSource ? platform.variables()?.[raw.name] === raw.text : !!raw;
}

/** `isAllOwn` is false for an instance that has a `source` option and is not bound. */
export function registerSecrets(resolution: Resolution, isAllOwn: boolean): void {
  const { recent } = secretRegistry.getOrCreate(() => ({ recent: [], kept: { byName: new Map(), version: 0 } }));
  const results = isAllOwn ? resolution.results : resolution.results.filter(isOfThisProcess);
  recent.push(shareValues({ ...resolution, results }));
  if (recent.length > MAX_UNSORTED_STARTS) registeredSecrets();
}

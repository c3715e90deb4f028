// Any copy of the package may redact what another has read, so the field names in this file are released.
import type { Resolution } from '../plan/resolution';
import { platform } from '../platform';
import { sharedSlot } from '../platform/shared-slot';
import { resolvedValues, secretsIn } from '../reporting/secret-values';
import type { VariableValue } from '../secrets/secrecy';
import type { Lookup, ResolvedValue } from '../sources/lookup';
import type { VariableResult } from '../variables/evaluate';
import type { Spec, Specs } from '../variables/spec';

/** Endless rotations or test instances must not fill the memory, so a variable keeps its first and its latest values. */
const MAX_VALUES_PER_VARIABLE = 32;
const MAX_UNSORTED_STARTS = 8;

/** A value as copies of the package share it. */
export interface SharedValue extends Omit<VariableValue, 'resolved'> {
  readonly reading?: VariableValue['resolved'];
}

/** The values of a resolution as copies of the package share them. */
export interface SharedValues {
  readonly outcomes: readonly { name: string; spec: Spec; value?: unknown; reading: ResolvedValue | undefined }[];
  readonly lookup: Pick<Lookup, 'referenced'>;
  readonly contract: { readonly specs: Specs };
}

/** The values that `redactSecrets` masks beside those of the bound instance. */
interface SecretRegistry {
  /**
   * Starts whose values have not been searched for secrets yet. That work waits until somebody redacts, or until there
   * are too many.
   */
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

const toShared = ({ resolved, ...variable }: VariableValue): SharedValue => ({ ...variable, reading: resolved });
const fromShared = ({ reading, ...shared }: SharedValue): VariableValue => ({ ...shared, resolved: reading });

export function valuesInShared({ outcomes, lookup, contract }: SharedValues): VariableValue[] {
  const results = outcomes.map(({ name, spec, value, reading }) => ({ name, spec, value, resolved: reading }));
  return resolvedValues({ results, inputs: { lookup }, plan: contract });
}

/** An instance's values, and the secrets that reloads have replaced. */
export function valuesOfInstance(state: {
  evaluation: SharedValues;
  retired?: readonly SharedValue[];
}): VariableValue[] {
  return [...valuesInShared(state.evaluation), ...(state.retired ?? []).map(fromShared)];
}

/** Returns `retired` plus the secrets of a resolution that a reload is about to replace, without duplicates. */
export function retireSecrets(resolution: Resolution, retired: readonly SharedValue[] = []): SharedValue[] {
  const texts = new Set(retired.map(({ text }) => text));
  const secrets = resolvedValues(resolution).filter(
    (variable) => !texts.has(variable.text) && secretsIn(variable).length,
  );
  const all = [...retired, ...secrets.map(toShared)];
  for (const { name } of secrets) {
    const [, second, ...later] = all.filter((other) => other.name === name);
    if (second && later.length + 2 > MAX_VALUES_PER_VARIABLE) all.splice(all.indexOf(second), 1);
  }
  return all;
}

function keepSecret(kept: SecretRegistry['kept'], variable: VariableValue): void {
  const byText = kept.byName.get(variable.name) ?? new Map<string, SharedValue>();
  const known = byText.get(variable.text);
  // Another class may have declared the same string as less secret.
  if ((known && (known.spec?.isSecret || !variable.spec?.isSecret)) || !variable.text || !secretsIn(variable).length)
    return;
  kept.byName.set(variable.name, byText.set(variable.text, toShared(variable)));
  const [, second = ''] = byText.keys();
  if (byText.size > MAX_VALUES_PER_VARIABLE) byText.delete(second);
  kept.version++;
}

/** The registered secrets, or `undefined` until some variables have been read. */
export function registeredSecrets(): SecretRegistry['kept'] | undefined {
  const registry = secretRegistry.get();
  if (!registry?.recent.length) return registry?.kept;
  for (const variable of registry.recent.splice(0).flatMap(valuesInShared)) keepSecret(registry.kept, variable);
  return registry.kept;
}

export function valuesOfRegistry({ byName }: SecretRegistry['kept']): VariableValue[] {
  return [...byName.values()].flatMap((byText) => Array.from(byText.values(), fromShared));
}

/**
 * Whether a value belongs to this process. One that only the `source` option has, such as a test's or a tenant's, does
 * not.
 */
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

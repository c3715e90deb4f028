// The secrets that this process has read. Any copy of the package may redact what another has read.
import { platform } from '../base/platform';
import { sharedSlot } from '../base/platform/shared-slot';
import type { Resolution } from '../plan/resolution';
import { resolvedValues, secretsIn, type ResolutionValues } from '../reporting/secret-values';
import type { VariableValue } from '../secrets/secrecy';
import type { VariableResult } from '../variables/evaluate';

/** Endless rotations or test instances must not fill the memory, so a variable keeps its first and its latest values. */
const MAX_VALUES_PER_VARIABLE = 32;
const MAX_UNSORTED_STARTS = 8;

/** The values that `redactSecrets` masks beside those of the bound instance. */
interface SecretRegistry {
  /**
   * Starts whose values have not been searched for secrets yet. That work waits until somebody redacts, or until there
   * are too many.
   */
  readonly recent: ResolutionValues[];
  readonly kept: {
    /** Each variable's first and latest values that hold a secret, by their string. */
    readonly byName: Map<string, Map<string, VariableValue>>;
    /** Goes up when `byName` changes. */
    version: number;
  };
}

const secretRegistry = sharedSlot<SecretRegistry>('secrets');

/** An instance's values, and the secrets that reloads have replaced. */
export function valuesOfInstance(state: {
  resolution: Resolution;
  retired?: readonly VariableValue[];
}): VariableValue[] {
  return [...resolvedValues(state.resolution), ...(state.retired ?? [])];
}

/** Returns `retired` plus the secrets of a resolution that a reload is about to replace, without duplicates. */
export function retireSecrets(resolution: Resolution, retired: readonly VariableValue[] = []): VariableValue[] {
  const texts = new Set(retired.map(({ text }) => text));
  const secrets = resolvedValues(resolution).filter(
    (variable) => !texts.has(variable.text) && secretsIn(variable).length,
  );
  const all = [...retired, ...secrets];
  for (const { name } of secrets) {
    const [, second, ...later] = all.filter((other) => other.name === name);
    if (second && later.length + 2 > MAX_VALUES_PER_VARIABLE) all.splice(all.indexOf(second), 1);
  }
  return all;
}

function keepSecret(kept: SecretRegistry['kept'], variable: VariableValue): void {
  const byText = kept.byName.get(variable.name) ?? new Map<string, VariableValue>();
  const known = byText.get(variable.text);
  // Another class may have declared the same string as less secret.
  if ((known && (known.spec?.isSecret || !variable.spec?.isSecret)) || !variable.text || !secretsIn(variable).length)
    return;
  kept.byName.set(variable.name, byText.set(variable.text, variable));
  const [, second = ''] = byText.keys();
  if (byText.size > MAX_VALUES_PER_VARIABLE) byText.delete(second);
  kept.version++;
}

/** The registered secrets, or `undefined` until some variables have been read. */
export function registeredSecrets(): SecretRegistry['kept'] | undefined {
  const registry = secretRegistry.get();
  if (!registry?.recent.length) return registry?.kept;
  for (const variable of registry.recent.splice(0).flatMap(resolvedValues)) keepSecret(registry.kept, variable);
  return registry.kept;
}

export function valuesOfRegistry({ byName }: SecretRegistry['kept']): VariableValue[] {
  return [...byName.values()].flatMap((byText) => [...byText.values()]);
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
  // Only what masking needs, so that a replaced instance and its sources can be collected.
  const { inputs, plan } = resolution;
  recent.push({ results, inputs: { lookup: { referenced: inputs.lookup.referenced } }, plan: { specs: plan.specs } });
  if (recent.length > MAX_UNSORTED_STARTS) registeredSecrets();
}

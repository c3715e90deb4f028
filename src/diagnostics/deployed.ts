import { lineage, ownInfo, specsOfClass } from '../classes/class-info';
import { specsOfRegistry } from '../classes/registry';
import type { Plan } from '../plan/plan';
import { profileOf } from '../plan/profile';
import { warning, type Diagnostic, type Inputs } from '../plan/resolution';
import type { SelectedClass } from '../plan/select-class';
import { howKnown, passwordsIn, type Published } from '../secrets/placeholder';
import { hasLogin, isCredential, isSureCredential, isSurelySecret, mayBePublic } from '../secrets/secrecy';
import { placeOf } from '../sources/source';
import { isString } from '../util/objects';
import { writtenDefault } from '../variables/convert';
import type { VariableResult } from '../variables/evaluate';
import type { Spec } from '../variables/spec';
import { takenText } from './values';

/** A host by itself, in a URL or in a list. 0.0.0.0 is not among them: a server listens there on purpose. */
const THIS_MACHINE = /(?:^|\/\/|[@,\s"[=])(?:(?:[\w-]+\.)*localhost|127(?:\.\d+){3}|::1)(?:$|[:/?#,;\s"\]])/i;

export function pointsAtThisMachine(text: string): boolean {
  return ['localhost', '127.', '::1'].some((sign) => text.toLowerCase().includes(sign)) && THIS_MACHINE.test(text);
}

/** How the local environments declare a name, of those that inherit from the class that declares it for this one. */
function localSpecs(name: string, { Class, registry }: SelectedClass): Spec[] {
  const owner = lineage(Class).findLast((ancestor) => ownInfo(ancestor)?.variables?.has(name)) ?? Class;
  const heirs = [...registry.environments.values()].filter(
    (entry) => lineage(entry.Class).includes(owner) && !profileOf(entry.key, registry.environments).isDeployed,
  );
  return heirs.flatMap((local) => specsOfClass(local.Class).get(name) ?? []);
}

/** A default that was written for a laptop, and that a deployed environment has inherited. */
export function localDefault({ name, spec, status, value }: VariableResult, plan: Plan): string | undefined {
  if (status !== 'default' || !plan.profile.isDeployed) return undefined;
  const text = writtenDefault(spec);
  if (![text ?? value].flat().filter(isString).some(pointsAtThisMachine)) return undefined;
  // Without classes, every environment has the same declarations.
  const { selectedClass } = plan;
  if (selectedClass && !localSpecs(name, selectedClass).some((local) => writtenDefault(local) === text))
    return undefined;
  const orElse = selectedClass ? ', or give a production class that default with withDefaults() if it is meant' : '';
  return `${name} has its default, which points at this machine. Set it for ${plan.identity.name.value}${orElse}.`;
}

/** Every declaration of a name, in the plan's own class and in the other registered ones. */
export function declarationsOf(name: string, { specs, selectedClass }: Plan): Spec[] {
  const all = [specs, ...(selectedClass ? specsOfRegistry(selectedClass.registry) : [])];
  return [...new Set(all.flatMap((declared) => declared.get(name) ?? []))];
}

/** The values that stand in the code for a name. Another class's default counts: it is the one that gets copied. */
function publishedValues(name: string, plan: Plan, { sample }: Inputs): Published[] {
  const declared = declarationsOf(name, plan);
  const isSecret = isSurelySecret(name) || declared.some((spec) => spec.isSecret);
  return [
    ...declared.map((spec) => ({ text: (isSecret && writtenDefault(spec)) || '', as: 'the default in the code' })),
    ...declared.map((spec) => ({ text: spec.example ?? '', as: 'its example()' })),
    { text: sample?.values.get(name) ?? '', as: `the value in ${sample?.file}` },
  ];
}

/** A deployed secret that anyone could know. */
export function knownSecret(result: VariableResult, plan: Plan, inputs: Inputs): Diagnostic | undefined {
  const { name, spec, value } = result;
  if (!plan.profile.isDeployed || spec.isPublic || typeof value === 'boolean') return undefined;
  const text = result.status === 'default' ? writtenDefault(spec) : takenText(result);
  const isSecret = isCredential(name, spec, value);
  if (!text || (!isSecret && !text.includes('@'))) return undefined;
  const items = Array.isArray(value) ? value.filter(isString) : [];
  const how = [text, ...items]
    .map((candidate) => howKnown(name, candidate, isSecret, () => publishedValues(name, plan, inputs)))
    .find(Boolean);
  const place = result.status === 'set' ? `${placeOf(result.resolved.raw)}: ` : '';
  const ifNone = how && !hasLogin(text) && mayBePublic(result) ? ' If it is no secret, declare it public().' : '';
  if (!how) return undefined;
  const isNeverRefused = !isSureCredential(name, spec, value) && !passwordsIn(text).length;
  return {
    ...warning('known-secret', `${place}${name} ${how}, so anyone could know it. Set a real secret.${ifNone}`),
    isNeverRefused,
  };
}

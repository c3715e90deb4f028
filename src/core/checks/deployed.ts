import { isString } from '../base/objects';
import { lineage, ownInfo } from '../classes/class-info';
import { specsOfRegistry } from '../classes/registry';
import type { Plan } from '../plan/plan';
import { profileOf } from '../plan/profile';
import { finding, type Diagnostic, type Inputs } from '../plan/resolution';
import type { SelectedClass } from '../plan/select-class';
import { hasLogin } from '../secrets/credentials';
import { whyPubliclyKnown, passwordsIn, type Published } from '../secrets/placeholder';
import { mayBePublic, secrecyOf } from '../secrets/secrecy';
import { placeOf } from '../sources/source';
import { writtenDefault } from '../variables/convert';
import type { VariableResult } from '../variables/evaluate';
import type { Spec } from '../variables/spec';
import { acceptedText, meantSecrecy } from './values';

/** A host by itself, in a URL or in a list. 0.0.0.0 is not among them: a server listens there on purpose. */
const THIS_MACHINE = /(?:^|\/\/|[@,\s"[=])(?:(?:[\w-]+\.)*localhost|127(?:\.\d+){3}|::1)(?:$|[:/?#,;\s"\]])/i;

export function pointsAtThisMachine(text: string): boolean {
  return ['localhost', '127.', '::1'].some((sign) => text.toLowerCase().includes(sign)) && THIS_MACHINE.test(text);
}

/** Whether a local environment also builds on the class that gives this one its declaration of a name. */
function isSharedWithLocal(name: string, { Class, registry: { environments } }: SelectedClass): boolean {
  const owner = lineage(Class).findLast((ancestor) => ownInfo(ancestor)?.variables?.has(name)) ?? Class;
  return [...environments.values()].some(
    (entry) => lineage(entry.Class).includes(owner) && profileOf(entry.key, environments).kind !== 'deployed',
  );
}

/**
 * Finds a default that points at localhost, and that a deployed environment has inherited from a class shared with
 * local ones.
 */
export function localDefault({ name, spec, value }: VariableResult, plan: Plan): string | undefined {
  const text = writtenDefault(spec);
  if (![text ?? value].flat().filter(isString).some(pointsAtThisMachine)) return undefined;
  // Without classes, every environment has the same declarations.
  const { selectedClass } = plan;
  if (selectedClass && !isSharedWithLocal(name, selectedClass)) return undefined;
  const orElse = selectedClass ? ', or give a production class that default with withDefaults() if it is meant' : '';
  return `${name} has its default, which points at this machine. Set it for ${plan.identity.name.value}${orElse}.`;
}

/** Every declaration of a name, in the plan's own class and in the other registered ones. */
export function declarationsOf(name: string, { specs, selectedClass }: Plan): Spec[] {
  const all = [specs, ...(selectedClass ? specsOfRegistry(selectedClass.registry) : [])];
  return [...new Set(all.flatMap((declared) => declared.get(name) ?? []))];
}

/**
 * Returns the values that the source code gives for a name. Other classes' defaults count too, since people copy
 * development's default to production.
 */
function publishedValues(name: string, plan: Plan, { sample }: Inputs): Published[] {
  const declared = declarationsOf(name, plan);
  // Without secret(), a default such as ./key.json says where a secret is, and is not one.
  const isSecret = (text: string): boolean =>
    declared.some((spec) => spec.isSecret) ||
    (secrecyOf({ name }) === 'sure' && !/^\.{0,2}\/|:\/\/|\.(?:json|pem)$/.test(text));
  return [
    ...declared
      .map((spec) => writtenDefault(spec) ?? '')
      .filter(isSecret)
      .map((text) => ({ text, as: 'the default in the code' })),
    ...declared.map((spec) => ({ text: spec.example ?? '', as: 'its example()' })),
    { text: sample?.values.get(name) ?? '', as: `the value in ${sample?.file}` },
  ];
}

/** Finds a deployed secret that anyone could know: a placeholder, an example or a default from the code. */
export function knownSecret(result: VariableResult, plan: Plan, inputs: Inputs): Diagnostic | undefined {
  const { name, spec, value } = result;
  if (spec.isPublic || typeof value === 'boolean') return undefined;
  const text = result.status === 'default' ? writtenDefault(spec) : acceptedText(result);
  const isSecret = meantSecrecy(result) !== 'no';
  if (!text || (!isSecret && !text.includes('@'))) return undefined;
  const items = Array.isArray(value) ? value.filter(isString) : [];
  const how = [text, ...items]
    .map((candidate) => whyPubliclyKnown(name, candidate, isSecret, () => publishedValues(name, plan, inputs)))
    .find(Boolean);
  const place = result.status === 'set' ? `${placeOf(result.resolved.raw)}: ` : '';
  const ifNone = how && !hasLogin(text) && mayBePublic(result) ? ' If it is not a secret, declare it public().' : '';
  if (!how) return undefined;
  const isSure = meantSecrecy(result) === 'sure' || passwordsIn(text).length > 0;
  return finding(
    'known-secret',
    `${place}${name} ${how}, so anyone could know it. Set a real secret.${ifNone}`,
    isSure,
  );
}

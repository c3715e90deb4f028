import { isLibraryClass, namedLineage, originalOf, ownResources, STATICS } from '../../../core/classes/class-info';
import type { Entry, EnvironmentClass } from '../../../core/classes/registry';
import type { ClassPlan } from '../../../core/plan/plan';
import { maskValue } from '../../../core/reporting/redact';
import { MASK, type Redact } from '../../../core/secrets/credentials';
import { signOfName } from '../../../core/secrets/secret-names';
import { memberOfFunction, parseCompiled } from '../../syntax/member-syntax';
import { usageOf } from '../../syntax/usage';
import { toJson } from '../../terminal/print';
import { sourceText } from '../display';
import type { NamedClass } from '../members';
import type { Describer } from './describer';
import { byName, type Item, type Items, type RuleItem } from './description';
import { fingerprintOf, fingerprintOfCode } from './fingerprints';

const FUNCTION_PROPERTIES = ['length', 'name', 'prototype'];

function ownerOf({ Class, key }: Entry, name: string): NamedClass | undefined {
  return namedLineage(Class, key).findLast((named) => Object.hasOwn(named.Class, name));
}

/** An item whose text says all there is to compare. */
export function plainItem(name: string, text: string, owner?: string): Item {
  return { name, label: name, owner, text, fingerprint: text };
}

/** A function's source in short. The compiler has put the module's name before each imported function. */
function functionText(fn: unknown, redact: Redact): string {
  const member = memberOfFunction('function', 'method', fn as () => unknown);
  return sourceText({ ...member, source: member.source.replace(/\(0, [\w$]+\.([\w$]+)\)/g, '$1') }, redact);
}

/** Listing the stores would run the app's code, so the method's source stands for them. */
function describeStores({ selectedClass: entry, profile }: ClassPlan, describer: Describer): Item {
  const { secretStores } = entry.Class as { secretStores?: unknown };
  const definer = ownerOf(entry, 'secretStores');
  if (typeof secretStores !== 'function' || !definer) return plainItem('secretStores', 'none', definer?.owner);
  const perEnvironment = secretStores.length ? ` (for ${profile.name})` : '';
  return {
    ...plainItem('secretStores', functionText(secretStores, describer.redact) + perEnvironment, definer.owner),
    fingerprint: describer.fingerprintOfFunction(secretStores, describer.fileOf(definer.Class, entry)) + perEnvironment,
  };
}

/** The rules of `withRules()`, in the plan's order. Where two parts share a sentence, the part's name tells them apart. */
function statedRules({ selectedClass: entry, rules = [], specs }: ClassPlan, describer: Describer): RuleItem[] {
  const owners = new Map<object, string>(
    namedLineage(entry.Class, entry.key).map(({ Class, owner }) => [Class, owner]),
  );
  return rules.map(({ sentence, test, Class }, index) => {
    const owner = owners.get(Class);
    const name = rules[index - 1]?.sentence === sentence ? `${sentence} (${owner})` : sentence;
    const node = parseCompiled(String(test))?.node;
    const usage = node && 'params' in node ? usageOf(node, node.params[0]) : undefined;
    return {
      ...plainItem(name, functionText(test, describer.redact), owner),
      fingerprint: describer.fingerprintOfFunction(test, describer.fileOf(Class as EnvironmentClass, entry)),
      readsContext: !!node && 'params' in node && (node.params.length > 1 || node.params[0]?.type === 'RestElement'),
      reads: [...(usage?.usesAllVariables ? specs.keys() : (usage?.variables ?? []))],
    };
  });
}

export function describeRules(plan: ClassPlan, describer: Describer): Items<RuleItem> {
  const entry = plan.selectedClass;
  const switches = (['strict', 'isolated'] as const).map((name) =>
    plainItem(name, `${plan[name]}`, (ownerOf(entry, name) ?? ownerOf(entry, 'deployed'))?.owner),
  );
  const files = plainItem('files', plan.sources.files.map(({ origin }) => origin).join(', ') || 'none');
  return byName([...switches, describeStores(plan, describer), files, ...statedRules(plan, describer)]);
}

export function describeStatics({ selectedClass: entry, profile }: ClassPlan, describer: Describer): Items {
  const { catalog, redact } = describer;
  const items = [
    plainItem('deployed', `${profile.kind === 'deployed'}`, ownerOf(entry, 'deployed')?.owner),
    plainItem('context', `${profile.names.join(', a variant of ')}${profile.isLocal ? ' (local)' : ''}`),
  ];
  for (const { Class, owner } of namedLineage(entry.Class, entry.key)) {
    if (isLibraryClass(Class)) continue;
    const file = describer.fileOf(Class, entry);
    const describe = (name: string, label: string, value: unknown): Item => {
      const isFunction = typeof value === 'function';
      const text = isFunction ? functionText(value, redact) : (toJson(maskValue(value, redact)) ?? 'undefined');
      const fingerprint = isFunction ? describer.fingerprintOfFunction(value, file) : fingerprintOf(value);
      return { name, label, owner, text: signOfName(name) !== 'none' ? MASK : text, fingerprint };
    };
    for (const [name, { value, get }] of Object.entries(Object.getOwnPropertyDescriptors(originalOf(Class))))
      if (name === 'onlyOnHost' || ![...FUNCTION_PROPERTIES, ...STATICS].includes(name))
        items.push(describe(`static ${name}`, `static ${name}`, get ?? value));
    ownResources(Class)?.forEach(({ close, check }, name) => {
      if (close) items.push(describe(`resource ${name}`, `resource ${name}()`, close));
      if (check) items.push(describe(`check of ${name}`, `check of ${name}()`, check));
    });
    const members = catalog.sourceOf(Class)?.node.body.body ?? [];
    // A private static cannot be read from outside, so its code stands for it.
    for (const node of members)
      if ('key' in node && node.static && node.key.type === 'PrivateName')
        items.push({
          ...plainItem(`static #${node.key.id.name}`, 'private', owner),
          fingerprint: fingerprintOf(fingerprintOfCode(node), describer.outerCode([node], file).names),
        });
    const constructor = members.find((node) => 'kind' in node && node.kind === 'constructor');
    if (constructor)
      items.push({
        ...plainItem(`constructor of ${owner}`, 'a constructor'),
        fingerprint: fingerprintOfCode(constructor),
      });
  }
  return byName(items);
}

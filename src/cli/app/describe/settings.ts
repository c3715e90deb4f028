import { groupBy } from '../../../core/base/group-by';
import { lineage, ownInfo } from '../../../core/classes/class-info';
import type { Entry } from '../../../core/classes/registry';
import type { ClassPlan } from '../../../core/plan/plan';
import type { ClassSource } from '../../syntax/class-source';
import { descendants, isMember, keyName, referencesIn } from '../../syntax/tree';
import { usageOf, type Usage } from '../../syntax/usage';
import { settingLabel, shortened, sourceText, wholeSourceText } from '../display';
import { parentOf, type Member } from '../members';
import type { Describer } from './describer';
import { byName, type Items, type SettingItem } from './description';
import { fingerprintOf, fingerprintOfCode } from './fingerprints';
import { mixinArguments, type OuterCode } from './outer-code';

/** What one definition is made of, whichever environment inherits it. */
interface Code {
  readonly fingerprint: string;
  readonly usages: readonly Usage[];
  readonly outer: OuterCode;
  /** Every property name in it, among which may be a static's. */
  readonly properties: readonly string[];
}

const codes = new WeakMap<object, Code>();

function codeOfMember(member: Member, describer: Describer): Code {
  const { nodes, Class, kind, isGuard, source } = member;
  const code = codes.get(nodes) ?? {
    fingerprint: isGuard ? 'a guard' : fingerprintOf(kind, nodes.length ? nodes.map(fingerprintOfCode) : source),
    usages: nodes.map((node) => usageOf(node)),
    outer: describer.outerCode(nodes, describer.catalog.sourceOf(Class)),
    properties: nodes
      .flatMap(descendants)
      .flatMap((node) => (isMember(node) && keyName(node.property, node.computed)) || []),
  };
  codes.set(nodes, code);
  return code;
}

/** The variables that one definition reads itself. */
function variablesRead(member: Member, { specs }: ClassPlan, describer: Describer): string[] {
  const { usages } = codeOfMember(member, describer);
  if (usages.some(({ usesAllVariables }) => usesAllVariables)) return [...specs.keys()];
  const decorated = ownInfo(member.Class)?.variableFields?.get(member.name);
  return [...new Set([...usages.flatMap(({ variables }) => [...variables]), decorated ?? []].flat())];
}

/** A definition, and those that it reaches through `super` or `#private` names, which no subclass can replace. */
function reachedFrom(winner: Member, describer: Describer): Map<Member, string> {
  const { catalog } = describer;
  const reached = new Map([[catalog.ownMembers(winner.Class).get(winner.name)!, '']]);
  // A Map's loop also visits what is added during it.
  for (const [member, via] of reached) {
    const add = (next: Member | undefined, prefix: string): unknown =>
      next && !reached.has(next) && reached.set(next, via || prefix + settingLabel(next));
    for (const { superMembers, members } of codeOfMember(member, describer).usages) {
      for (const name of superMembers) add(catalog.findMember(parentOf(member.Class), name), 'super.');
      for (const name of members) if (name.startsWith('#')) add(catalog.ownMembers(member.Class).get(name), '');
    }
  }
  return reached;
}

/** Fingerprints of what a definition uses from outside its class, by name. */
function outerNames(member: Member, entry: Entry, describer: Describer): Record<string, string> {
  const { names } = codeOfMember(member, describer).outer;
  const source = describer.catalog.sourceOf(member.Class);
  // Without its file, equal code in two classes may still mean different things.
  if (!source) return member.nodes.some((node) => referencesIn(node).length) ? { [member.owner]: member.owner } : {};
  if (isTopLevel(source)) return names;
  const heirs = lineage(entry.Class).flatMap((Class) => describer.catalog.sourceOf(Class) ?? []);
  const given = mixinArguments(member.nodes, source, heirs);
  if (!given.length) return names;
  const outer = heirs
    .map((heir) => describer.outerCode(given, heir).names)
    .filter((found) => Object.keys(found).length);
  return { ...names, "the mixin's arguments": fingerprintOf(given.map(fingerprintOfCode), outer) };
}

function isTopLevel({ program, node }: ClassSource): boolean {
  return program.body.some(
    (statement) => statement === node || ('declaration' in statement && statement.declaration === node),
  );
}

export function describeSettings(plan: ClassPlan, statics: Items, describer: Describer): Items<SettingItem> {
  const { catalog, redact } = describer;
  const entry = plan.selectedClass;
  const definitions = groupBy(catalog.definitionsOf(entry), ({ name }) => name);
  const winners = catalog.membersOf(entry).filter(({ name }) => !name.startsWith('#'));

  function describe(winner: Member): SettingItem {
    const reached = reachedFrom(winner, describer);
    const members = [...reached.keys()];
    const parts = members.map((member) => codeOfMember(member, describer));
    const uses = { ...outerNames(winner, entry, describer) };
    for (const [member, via] of reached)
      if (via)
        uses[via] = fingerprintOf(
          uses[via],
          codeOfMember(member, describer).fingerprint,
          outerNames(member, entry, describer),
        );

    const usages = parts.flatMap((part) => part.usages);
    const usesAll = usages.some(({ usesAllMembers }) => usesAllMembers);
    const called = usesAll
      ? ['context', ...winners.map(({ name }) => name)]
      : usages.flatMap((usage) => [...usage.members]);
    const usedStatics = parts
      .flatMap(({ properties }) => properties.map((name) => `static ${name}`))
      .filter((name) => statics.has(name));
    const [code, wholeText] = [parts[0]!.fingerprint, wholeSourceText(winner, redact)];
    return {
      name: winner.name,
      label: settingLabel(winner),
      owner: winner.owner,
      text: shortened(wholeText),
      wholeText,
      description: winner.description,
      fingerprint: winner.isGuard ? code : JSON.stringify([code, uses]),
      isPublic: winner.isPublic,
      isSecret: !!winner.secret,
      isResource: !!winner.isResource,
      definitions: definitions
        .get(winner.name)!
        .toReversed()
        .map((member) => ({
          owner: member.owner,
          place: member.place,
          text: sourceText(member, redact),
          reads: variablesRead(member, plan, describer),
          isHidden: !members.some(({ nodes }) => nodes === member.nodes),
        })),
      code,
      uses,
      calls: [...new Set([...called, ...usedStatics])].filter((name) => name !== winner.name),
      reads: usesAll
        ? [...plan.specs.keys()]
        : [...new Set(members.flatMap((member) => variablesRead(member, plan, describer)))],
      modules: [...new Set(parts.flatMap(({ outer }) => [...outer.modules]))],
    };
  }

  return byName(winners.map(describe));
}

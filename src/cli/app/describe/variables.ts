import type { Node } from '@babel/types';
import { groupBy } from '../../../core/base/group-by';
import { memoized } from '../../../core/base/memoized';
import { namedLineage, ownInfo } from '../../../core/classes/class-info';
import type { Entry } from '../../../core/classes/registry';
import type { ClassPlan } from '../../../core/plan/plan';
import { isMasked } from '../../../core/secrets/secrecy';
import type { Spec, Step } from '../../../core/variables/spec';
import { string } from '../../../core/variables/types/string';
import { shown } from '../../../project/locate';
import type { ClassSource } from '../../syntax/class-source';
import { descendants, isCall, keyName } from '../../syntax/tree';
import { declarationFacts, inWords, isRequired, needText, withUnsetFacts } from '../display';
import type { NamedClass } from '../members';
import type { Describer } from './describer';
import { byName, type Demands, type Items, type VariableItem } from './description';
import { fingerprintOf, fingerprintOfCode } from './fingerprints';

/** One class's declaration of a variable. */
interface Declared extends NamedClass {
  readonly spec: Spec;
}

/** The properties of the objects in a class's `extends` clause, by name. A later call of the chain comes later. */
const propertiesIn = memoized(({ superClass }: ClassSource['node']) => {
  const objects = (superClass ? descendants(superClass) : []).flatMap((node) => (isCall(node) ? node.arguments : []));
  const properties = objects.flatMap((node) => (node.type === 'ObjectExpression' ? node.properties : []));
  return groupBy(
    properties.sort((a, b) => a.start! - b.start!),
    (node) => ('key' in node && keyName(node.key, node.computed)) || '',
  );
});

function needOf(spec: Spec): Demands['need'] {
  if (spec.role) return spec.role;
  if (isRequired(withUnsetFacts(spec))) return 'required';
  return spec.requiredWhen && !spec.fallback ? 'sometimes' : 'optional';
}

/** A declaration, and those that its type is built from. */
function withParts(spec: Spec): Spec[] {
  return [spec, ...(spec.type.parts ?? []).flatMap(withParts)];
}

function describeVariable(
  name: string,
  spec: Spec,
  declarations: readonly Declared[],
  entry: Entry,
  describer: Describer,
): VariableItem {
  const declarer = declarations.findLast(({ Class }) => !ownInfo(Class)?.givesDefaults)!;
  const file = describer.fileOf(declarer.Class, entry);
  const syntaxOf = (source: ClassSource | undefined, isDefault: boolean): Node | undefined =>
    source &&
    propertiesIn(source.node)
      .get(name)
      ?.at(isDefault ? -1 : 0);
  const ofFunction = (fn: unknown): string => describer.fingerprintOfFunction(fn, file);
  const steps = withParts(spec).flatMap((part) => part.steps);
  const ofSteps = (wanted: Step['kind']): string[] =>
    steps.filter(({ kind }) => kind === wanted).map(({ run }) => ofFunction(run));
  const limits = (wanted: string): number[] =>
    spec.steps.flatMap((step) => (step.kind === 'bound' && step.side === wanted ? step.limit : []));

  // A schema cannot be looked into, so the code that declares it stands for it.
  const code = syntaxOf(file, false) ?? file?.node.superClass;
  const hasSchema = withParts(spec).some(({ type }) => type.schema);
  const schemas = hasSchema
    ? [fingerprintOf(code ? [fingerprintOfCode(code), describer.outerCode([code], file).names] : declarer.owner)]
    : [];
  const demands: Demands = {
    need: needOf(spec),
    type: spec.type.unbounded ?? spec.type.expected,
    takesAnyText: (spec.type.unbounded ?? spec.type.expected) === string.expected,
    choices: spec.type.choices,
    min: Math.max(...limits('min')),
    max: Math.min(...limits('max')),
    checks: [...ofSteps('check'), ...(spec.requiredWhen ?? []).map(ofFunction), ...schemas],
    allowsEmpty: !!spec.allowsEmpty,
    groups: spec.groups,
  };
  const fallback = withUnsetFacts(spec).fallback;
  const valueFingerprint = fingerprintOf(
    demands.type,
    spec.role,
    demands.allowsEmpty,
    fallback?.value,
    !fallback?.step,
    ofSteps('transform'),
    schemas,
  );
  const facts = declarationFacts(name, spec).map((fact) => ({ ...fact, text: describer.redact(fact.text) }));
  return {
    name,
    label: name,
    owner: declarations.at(-1)!.owner,
    text: inWords(facts),
    description: spec.description,
    fingerprint: fingerprintOf(facts, valueFingerprint, demands.checks),
    isSecret: isMasked({ name, spec }),
    isExported: !!spec.isExported,
    definitions: declarations.toReversed().map(({ Class, owner, spec: own }) => {
      const [source, isDefault] = [describer.fileOf(Class, entry), !!ownInfo(Class)?.givesDefaults];
      const line = syntaxOf(source, isDefault)?.loc?.start.line;
      const shownSpec = { ...own, isSecret: own.isSecret || spec.isSecret };
      const text = isDefault ? needText(name, shownSpec) : inWords(declarationFacts(name, shownSpec));
      return { owner, place: source && shown(source.path) + (line ? `:${line}` : ''), text: describer.redact(text) };
    }),
    facts,
    formerNames: spec.formerNames ?? [],
    demands,
    valueFingerprint,
    fingerprintWithoutDefault: fingerprintOf(
      facts.filter(({ kind }) => kind !== 'default'),
      demands,
      ofSteps('transform'),
    ),
  };
}

/** Most environments inherit most declarations as they are, so each is described once. */
const described = new WeakMap<Describer, Map<Spec, VariableItem>>();

export function describeVariables(
  { selectedClass: entry, specs }: ClassPlan,
  describer: Describer,
): Items<VariableItem> {
  const known = described.get(describer) ?? new Map<Spec, VariableItem>();
  described.set(describer, known);
  const classes = namedLineage(entry.Class, entry.key);
  const items = Array.from(specs, ([name, spec]) => {
    const declarations = classes.flatMap((named) => {
      const own = ownInfo(named.Class)?.variables?.get(name);
      return own ? { ...named, spec: own } : [];
    });
    const earlier = known.get(spec);
    const isReusable =
      earlier?.name === name &&
      earlier.owner === declarations.at(-1)!.owner &&
      earlier.definitions.length === declarations.length;
    const item = isReusable ? earlier : describeVariable(name, spec, declarations, entry, describer);
    known.set(spec, item);
    return item;
  });
  return byName(items);
}

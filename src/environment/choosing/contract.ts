import { usageError } from '../../errors/thrown';
import { didYouMean } from '../../names/nearest';
import type { Source } from '../../sources/source';
import type { Contract } from '../../variables/evaluate';
import type { Specs } from '../../variables/spec';
import { follows, lineage, ownInfo, specsOfClass } from '../classes/class-info';
import { isLocalName } from './detect-name';
import { readFact } from './fact';
import type { Surroundings } from './find-sources';
import type { ContractOptions } from '../options';
import { entriesOf, type Entry, type RegistryIndex } from '../classes/registry';

function groupsIn(contracts: readonly Specs[]): string[] {
  return [...new Set(contracts.flatMap((specs) => [...specs.values()].flatMap((spec) => spec.groups ?? [])))];
}

function requestedGroups(option: readonly string[] | undefined, sources: readonly Source[]): readonly string[] {
  if (option) return option;
  const listed = readFact(sources, 'OBJENV_GROUPS')?.value.split(',') ?? [];
  return listed.map((group) => group.trim()).filter(Boolean);
}

function checkGroups(groups: readonly string[], known: readonly string[], { groups: option }: ContractOptions): void {
  const unknown = groups.find((group) => !known.includes(group));
  if (unknown === undefined) return;
  const place = option ? 'the groups option' : 'OBJENV_GROUPS';
  throw usageError(
    `Unknown group "${unknown}" in ${place}. Declared: ${known.join(', ') || 'none'}.${didYouMean(unknown, known)}`,
  );
}

function createContract(specs: Specs, { name, sources }: Surroundings, options: ContractOptions): Contract {
  const alias = options.keyAlias === true ? name.value : options.keyAlias;
  const aliasSuffix = alias ? `_${alias}`.toUpperCase().replace(/[\W_]+/g, '_') : undefined;
  return { specs, groups: requestedGroups(options.groups, sources), aliasSuffix };
}

/** Any registered class may declare a group: one that only production has is no mistake in development. */
export function contractOfClass(
  { Class }: Entry,
  index: RegistryIndex,
  surroundings: Surroundings,
  options: ContractOptions,
): Contract {
  const contract = createContract(specsOfClass(Class), surroundings, options);
  let all: Specs[] | undefined;
  const everyContract = (): Specs[] => (all ??= entriesOf(index).map((entry) => specsOfClass(entry.Class)));
  if (contract.groups.length) checkGroups(contract.groups, groupsIn(everyContract()), options);
  return {
    ...contract,
    isStrict: follows(Class, 'strict'),
    localSpecs: (name) => {
      const locals = entriesOf(index).filter(({ key }) => isLocalName(key));
      const owner = lineage(Class).findLast((ancestor) => ownInfo(ancestor)?.variables?.has(name))!;
      const heirs = locals.filter((local) => lineage(local.Class).includes(owner));
      return heirs.flatMap((local) => specsOfClass(local.Class).get(name) ?? []);
    },
    otherSpecs: (name) => [...new Set(everyContract().flatMap((specs) => specs.get(name) ?? []))],
  };
}

/** OBJENV_GROUPS is for the whole process, so it says nothing to declarations that have no groups. */
export function contractOfSpecs(specs: Specs, surroundings: Surroundings, options: ContractOptions): Contract {
  const contract = createContract(specs, surroundings, options);
  const known = groupsIn([specs]);
  if (options.groups || known.length) checkGroups(contract.groups, known, options);
  return contract;
}

import { messageOf, usageError } from '../errors/objenv-error';
import { didYouMean } from '../names/nearest';
import { readFact } from '../sources/environment-name';
import type { LoadedSources } from '../sources/load';
import { createLookup, type Lookup, type Reading } from '../sources/lookup';
import type { Options } from './options';
import { convert, convertDefault, type Spec, type Specs } from './spec';
import { isRefusal, refuse, type Refusal } from './types/type';

export type IssueKind = 'missing' | 'invalid' | 'forbidden';

/** What became of one variable. */
export interface Outcome {
  readonly name: string;
  readonly spec: Spec;
  state: 'set' | 'default' | 'unset' | 'inactive' | IssueKind;
  value?: unknown;
  /** What the deciding source says, even if that is blank. */
  reading?: Reading | undefined;
  refusal?: Refusal;
}

export interface Evaluation {
  readonly outcomes: readonly Outcome[];
  readonly specs: Specs;
  readonly loaded: LoadedSources;
  readonly lookup: Lookup;
}

export function isProblem({ state }: Outcome): boolean {
  return state === 'missing' || state === 'invalid' || state === 'forbidden';
}

function activeGroups(
  specs: Specs,
  options: Options,
  { sources }: LoadedSources,
  related: (() => readonly Specs[]) | undefined,
): readonly string[] {
  const active =
    options.groups ??
    readFact(sources, 'OBJENV_GROUPS')
      ?.value.split(',')
      .map((name) => name.trim())
      .filter(Boolean) ??
    [];
  if (!active.length) return active;
  const known = [
    ...new Set(
      (related?.() ?? [specs]).flatMap((contract) => [...contract.values()].flatMap((spec) => spec.groups ?? [])),
    ),
  ];
  // OBJENV_GROUPS is for the whole process, and says nothing to a lone contract without groups.
  if (!related && !options.groups && !known.length) return [];
  for (const group of active) {
    if (!known.includes(group))
      throw usageError(
        `Unknown group "${group}" in ${options.groups ? 'the groups option' : 'OBJENV_GROUPS'}. Declared: ${known.join(', ') || 'none'}.${didYouMean(group, known)}`,
      );
  }
  return active;
}

function settle(outcome: Outcome, lookup: Lookup, { disk }: LoadedSources): void {
  const { name, spec } = outcome;
  let result: unknown;
  try {
    const text = (outcome.reading = lookup.read(name))?.text;
    if (text !== undefined && (spec.allowsEmpty || text.trim())) {
      outcome.state = spec.role ? 'forbidden' : 'set';
      if (!spec.role) result = convert(spec, text, disk);
    } else if (spec.fallback) {
      outcome.state = 'default';
      result = convertDefault(spec, disk);
    } else if (!spec.isOptional && !spec.role) {
      outcome.state = 'missing';
    }
  } catch (error) {
    result = refuse(messageOf(error));
  }
  if (isRefusal(result)) Object.assign(outcome, { state: 'invalid', refusal: result });
  else outcome.value = result;
}

function applyConditions(outcomes: readonly Outcome[], conditional: readonly Outcome[]): void {
  const values = Object.freeze(Object.fromEntries(outcomes.map(({ name, value }) => [name, value])));
  const hasOtherProblems = outcomes.some(isProblem);
  for (const outcome of conditional) {
    try {
      if (outcome.spec.requiredWhen!(values as never)) outcome.state = 'missing';
    } catch (error) {
      // The test most likely tripped over a value that the report already names.
      if (!hasOtherProblems)
        Object.assign(outcome, {
          state: 'invalid',
          refusal: refuse('Its requiredWhen() test threw.', messageOf(error)),
        });
    }
  }
}

/**
 * Reads and checks every variable, with no side effect. `related` gives the contracts whose groups count as known,
 * since a group that only production declares is no mistake in development.
 */
export function evaluate(
  specs: Specs,
  loaded: LoadedSources,
  options: Options,
  related?: () => readonly Specs[],
): Evaluation {
  const alias = options.keyAlias === true ? loaded.name.value : options.keyAlias;
  const lookup = createLookup(loaded.sources, {
    disk: loaded.disk,
    aliasSuffix: alias ? `_${alias}`.toUpperCase().replace(/[\W_]+/g, '_') : undefined,
    allowsFile: (name) => !!specs.get(name)?.isSecret,
  });
  const groups = activeGroups(specs, options, loaded, related);
  const outcomes: Outcome[] = [];
  const conditional: Outcome[] = [];
  specs.forEach((spec, name) => {
    const outcome: Outcome = { name, spec, state: 'unset', value: undefined, reading: undefined };
    outcomes.push(outcome);
    if (spec.groups && !spec.groups.some((group) => groups.includes(group))) outcome.state = 'inactive';
    else if (spec.role !== 'ignored') settle(outcome, lookup, loaded);
    if (spec.requiredWhen && outcome.state === 'unset') conditional.push(outcome);
  });
  if (conditional.length) applyConditions(outcomes, conditional);
  return { outcomes, specs, loaded, lookup };
}

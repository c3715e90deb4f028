import { codeOf, messageOf } from '../errors/thrown';
import type { Disk } from '../platform/platform';
import { Lookup, type Reading } from '../sources/lookup';
import type { Source } from '../sources/source';
import { convert, convertDefault, convertUnset } from './convert';
import { isRefusal, refuseFor, type Refusal } from './refusal';
import type { Spec, Specs } from './spec';

export type IssueKind = 'missing' | 'invalid' | 'forbidden';

/** What a start asks of its sources. */
export interface Contract {
  readonly specs: Specs;
  /** The active ones. */
  readonly groups: readonly string[];
  /** With `_TEST`, `NAME_TEST` beats `NAME`. */
  readonly aliasSuffix?: string | undefined;
  readonly isStrict?: boolean;
  /** How the local environments declare a name, of those that inherit from the class that declares it here. */
  readonly localSpecs?: (name: string) => Spec[];
  /** How the other registered classes declare a name. */
  readonly otherSpecs?: (name: string) => Spec[];
  /** The project's sample file, which only the command reads. */
  readonly sample?: { readonly file: string; readonly values: ReadonlyMap<string, string> } | undefined;
}

/** What became of one variable. */
export interface Outcome {
  readonly name: string;
  readonly spec: Spec;
  readonly state: 'set' | 'default' | 'unset' | 'inactive' | IssueKind;
  readonly value?: unknown;
  /** What the deciding source says, even if that is blank. */
  readonly reading?: Reading | undefined;
  readonly refusal?: Refusal;
}

export interface Evaluation {
  readonly contract: Contract;
  /** Strongest first. */
  readonly sources: readonly Source[];
  readonly lookup: Lookup;
  readonly outcomes: readonly Outcome[];
  /** What a strict class refuses beside its own variables. Lazy validation does not defer these. */
  readonly objections?: readonly Outcome[];
  /** Absent where files play no part. */
  readonly unreadFiles?: (() => UnreadFile[]) | undefined;
}

export interface UnreadFile {
  readonly file: Source;
  /** Completes "it is not read, since …", and says what to do. */
  readonly reason: string;
}

export function isProblem({ state }: Outcome): boolean {
  return state === 'missing' || state === 'invalid' || state === 'forbidden';
}

export function problemsOf({ objections = [], outcomes }: Evaluation): Outcome[] {
  return [...objections, ...outcomes.filter(isProblem)];
}

/** The .env files that were read, strongest first. */
export function filesIn({ sources }: Evaluation): string[] {
  return sources.filter(({ kind }) => kind === 'env-file').map(({ origin }) => origin);
}

export function isActive(spec: Spec, groups: readonly string[]): boolean {
  return !spec.groups || spec.groups.some((group) => groups.includes(group));
}

export function lookupFor({ specs, aliasSuffix }: Contract, sources: readonly Source[], disk?: Disk): Lookup {
  return new Lookup(sources, {
    disk,
    aliasSuffix,
    decrypts: true,
    allowsFile: (name) => !!specs.get(name)?.isSecret,
    formerNames: (name) => specs.get(name)?.formerNames,
  });
}

function judgeUnset(spec: Spec): Pick<Outcome, 'state' | 'value' | 'refusal'> {
  const absent = { state: spec.isOptional || spec.role ? 'unset' : 'missing' } as const;
  if (!spec.type.whenUnset) return absent;
  const value = convertUnset(spec);
  if (isRefusal(value)) return value.kind === 'type' ? { state: 'invalid', refusal: value } : absent;
  return { state: value === undefined ? 'unset' : 'default', value };
}

function judge(name: string, spec: Spec, reading: Reading | undefined, disk: Disk | undefined): Outcome {
  const isSet = reading && (spec.allowsEmpty || reading.text.trim());
  if (isSet && spec.role === 'forbidden') return { name, spec, reading, state: 'forbidden' };
  if (!isSet && !spec.fallback) return { name, spec, reading, ...judgeUnset(spec) };
  const value = isSet ? convert(spec, reading.text, disk) : convertDefault(spec, disk);
  if (isRefusal(value)) return { name, spec, reading, state: 'invalid', refusal: value };
  return { name, spec, reading, state: isSet ? 'set' : 'default', value };
}

function settle(name: string, spec: Spec, lookup: Lookup, disk: Disk | undefined): Outcome {
  if (spec.role === 'ignored') return { name, spec, state: 'unset' };
  try {
    return judge(name, spec, lookup.read(name), disk);
  } catch (error) {
    const refusal = refuseFor({ kind: 'unreadable', code: codeOf(error) }, messageOf(error));
    return { name, spec, state: 'invalid', refusal };
  }
}

/** Runs the `requiredWhen()` test of each variable that is not set. */
function applyConditions(outcomes: readonly Outcome[]): Outcome[] {
  const values = Object.freeze(Object.fromEntries(outcomes.map(({ name, value }) => [name, value])));
  const hasOtherProblems = outcomes.some(isProblem);
  return outcomes.map((outcome): Outcome => {
    if (outcome.state !== 'unset') return outcome;
    try {
      // A part from an older copy of this package has one test, and no list.
      const isRequired = [outcome.spec.requiredWhen ?? []].flat().some((test) => test(values as never));
      return isRequired ? { ...outcome, state: 'missing' } : outcome;
    } catch (error) {
      // The test most likely tripped over a value that the report already names.
      if (hasOtherProblems) return outcome;
      const refusal = refuseFor({ kind: 'rejected', reason: messageOf(error) }, 'Its requiredWhen() test threw.');
      return { ...outcome, state: 'invalid', refusal };
    }
  });
}

/** Reads and checks every variable, with no side effect. */
export function evaluate(contract: Contract, sources: readonly Source[], disk: Disk | undefined): Evaluation {
  const lookup = lookupFor(contract, sources, disk);
  const outcomes: Outcome[] = [];
  contract.specs.forEach((spec, name) => {
    outcomes.push(
      isActive(spec, contract.groups) ? settle(name, spec, lookup, disk) : { name, spec, state: 'inactive' },
    );
  });
  const hasConditions = outcomes.some(({ spec }) => spec.requiredWhen);
  return { contract, sources, lookup, outcomes: hasConditions ? applyConditions(outcomes) : outcomes };
}

import { isString } from '../base/objects';
import type { Plan } from '../plan/plan';
import { failure, finding, warning, type Diagnostic, type Inputs, type Resolution } from '../plan/resolution';
import { whyRefused } from '../reporting/unread-files';
import { isFailed, type VariableResult } from '../variables/evaluate';
import { refuseFor } from '../variables/spec';
import { judgeChoice } from './choice';
import { copiedSwitch, copyWithRisk } from './copies';
import { knownSecret, localDefault } from './deployed';
import { deprecations } from './deprecations';
import { unimplementedSettings } from './guards';
import {
  filesOfOtherDeployments,
  rivalFiles,
  sharedByUnknownName,
  skippedSwitches,
  skippedValue,
  unreadableForLibraries,
  unusableFiles,
} from './other-files';
import { misspeltKeys, swallowedNames, unknownUser } from './slips';
import {
  ambiguousLine,
  finalLineEnd,
  helmNumber,
  hidingBlank,
  leftoverComment,
  meantSecrecy,
  missingHost,
  pastedSecret,
  possibleComment,
  quotedString,
  severalLines,
  unresolvedReference,
} from './values';

/** The kinds of variable that a check may apply to. `kindsOf` says what each means. */
type Kind = 'copy' | 'skipped' | 'file line' | 'deployed default' | 'deployed secret';

interface ValueCheck {
  /** What `objenv check --json` calls the diagnostic, unless its finder gives a finer code. */
  readonly code: string;
  /** A kind of variable, or a pattern that its string must match. The finder is not run on any other variable. */
  readonly appliesTo: Kind | RegExp;
  /** Gives the finding, if there is cause for one. A bare message is a sure one. */
  readonly find: (result: VariableResult, plan: Plan, inputs: Inputs) => string | Diagnostic | undefined;
}

type StartCheck = (plan: Plan, inputs: Omit<Inputs, 'diagnostics'>) => Diagnostic[];

/** The finders of what is wrong with a start as a whole. */
const START_CHECKS: readonly StartCheck[] = [
  rivalFiles,
  unusableFiles,
  unreadableForLibraries,
  skippedSwitches,
  copiedSwitch,
  sharedByUnknownName,
  filesOfOtherDeployments,
  swallowedNames,
  misspeltKeys,
  unknownUser,
  unimplementedSettings,
];

const COPIED_VALUE: ValueCheck = {
  code: 'copied-value',
  appliesTo: 'copy',
  find: (...given) => copyWithRisk('sure', ...given),
};

/** A value that belongs to another environment. Tests refuse these too. */
const FOREIGN_VALUES: readonly ValueCheck[] = [
  COPIED_VALUE,
  { code: 'skipped-file', appliesTo: 'skipped', find: skippedValue },
  { code: 'local-default', appliesTo: 'deployed default', find: localDefault },
];

/** A value that was damaged on its way. `verbatim()` says that it is meant as it is. */
const DAMAGED_VALUES: readonly ValueCheck[] = [
  { code: 'ambiguous-line', appliesTo: 'file line', find: ambiguousLine },
  { code: 'unresolved', appliesTo: /^[\s@${]|^op:|\$\(/, find: unresolvedReference },
  { code: 'comment', appliesTo: /#/, find: leftoverComment },
  { code: 'no-host', appliesTo: /undefined|null/, find: missingHost },
  { code: 'helm-number', appliesTo: /e\+/, find: helmNumber },
  { code: 'lines', appliesTo: /\n/, find: severalLines },
  { code: 'quoted', appliesTo: /["']/, find: quotedString },
  { code: 'line-end', appliesTo: /[\r\n]/, find: finalLineEnd },
  { code: 'pasted', appliesTo: /[^ -z]|^ | $/, find: pastedSecret },
  { code: 'possible-comment', appliesTo: /#/, find: possibleComment },
];

const VALUE_CHECKS: readonly ValueCheck[] = [
  ...FOREIGN_VALUES,
  // A deployment that has opted out of isolation still refuses another deployment's value.
  { ...COPIED_VALUE },
  { code: 'hidden-by-copy', appliesTo: 'copy', find: ({ name }, _, { hidden }) => hidden.get(name) },
  ...DAMAGED_VALUES,
  { code: 'known-secret', appliesTo: 'deployed secret', find: knownSecret },
  { code: 'hiding-blank', appliesTo: /^\s*$/, find: hidingBlank },
  { code: 'possible-copy', appliesTo: 'copy', find: (...given) => copyWithRisk('likely', ...given) },
];

/** Matches a string that any check's pattern matches. Most strings match none, and then need only this one test. */
const ANY_PATTERN = new RegExp(
  VALUE_CHECKS.flatMap(({ appliesTo }) => (isString(appliesTo) ? [] : appliesTo.source)).join('|'),
);

function kindsOf(result: VariableResult, { profile }: Plan, inputs: Inputs): Kind[] {
  const { name, status, resolved } = result;
  const kinds: Kind[] = [];
  if (inputs.copies.has(name) || inputs.hidden.has(name)) kinds.push('copy');
  if (resolved?.raw.kind === 'assignment') kinds.push('file line');
  if (inputs.skipped.has(name)) kinds.push('skipped');
  if (profile.kind !== 'deployed') return kinds;
  if (status === 'default') kinds.push('deployed default');
  // Any value with an @ may be a URL with a password.
  if (status === 'default' || resolved?.text.includes('@') || meantSecrecy(result) !== 'no')
    kinds.push('deployed secret');
  return kinds;
}

function checksFor(result: VariableResult, plan: Plan, inputs: Inputs): ValueCheck[] {
  const kinds = kindsOf(result, plan, inputs);
  const text = result.resolved?.text;
  const matchesAny = text !== undefined && ANY_PATTERN.test(text);
  if (!kinds.length && !matchesAny) return [];
  const checks = VALUE_CHECKS.filter(({ appliesTo }) =>
    isString(appliesTo) ? kinds.includes(appliesTo) : matchesAny && appliesTo.test(text),
  );
  return result.spec.isVerbatim ? checks.filter((check) => !DAMAGED_VALUES.includes(check)) : checks;
}

/** Finds what is wrong with a start as a whole. It looks at the disk, so it is part of `readInputs`. */
export function diagnoseStart(plan: Plan, inputs: Omit<Inputs, 'diagnostics'>): Diagnostic[] {
  const found = START_CHECKS.flatMap((find) => find(plan, inputs)).map((diagnostic) => {
    const { code, message, variable, isSure } = diagnostic;
    return isSure && plan.strict ? failure(code, `${whyRefused('strict', plan)}.\n${message}`, variable) : diagnostic;
  });
  return [...judgeChoice(plan, inputs.values), ...found];
}

/** Whether `objenv run` has checked the value for this environment, and so has given its warnings. */
function isCheckedByRun({ resolved }: VariableResult, { identity, sources }: Plan): boolean {
  return resolved?.raw.kind === 'inherited' && !!sources.inherited?.isFor(identity.name.value);
}

/** Adds the variable's warnings to `diagnostics`. Gives its result, which is invalid if the class refuses the value. */
function diagnoseVariable(
  result: VariableResult,
  plan: Plan,
  inputs: Inputs,
  diagnostics: Diagnostic[],
): VariableResult {
  if (isCheckedByRun(result, plan)) return result;
  const { name, spec, resolved } = result;
  for (const message of deprecations(result)) diagnostics.push(warning('deprecated', message, name));
  let warned: Diagnostic | undefined;
  for (const check of checksFor(result, plan, inputs)) {
    const found = check.find(result, plan, inputs);
    if (!found) continue;
    const diagnostic = isString(found) ? finding(check.code, found, true) : found;
    const guard = FOREIGN_VALUES.includes(check) ? 'isolated' : 'strict';
    const isRefused = diagnostic.isSure && plan[guard] && !(guard === 'strict' && inputs.isFromTest);
    if (isRefused && !isFailed(result))
      return {
        name,
        spec,
        resolved,
        status: 'invalid',
        refusal: refuseFor({ kind: 'finding', guard }, diagnostic.message),
      };
    // One warning about a value is enough.
    warned ??= diagnostic;
  }
  if (warned) diagnostics.push({ ...warned, variable: name });
  return result;
}

/** Finds what is allowed but probably not meant. A variable whose value the class refuses becomes invalid. */
export function diagnose(
  results: readonly VariableResult[],
  plan: Plan,
  inputs: Inputs,
): Pick<Resolution, 'results' | 'diagnostics'> {
  const diagnostics = [...inputs.diagnostics];
  return { results: results.map((result) => diagnoseVariable(result, plan, inputs, diagnostics)), diagnostics };
}

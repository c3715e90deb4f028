import type { Plan } from '../plan/plan';
import { warning, type Diagnostic, type Inputs, type Resolution } from '../plan/resolution';
import { USE_APP_FILES, wouldRead } from '../reporting/unread-files';
import { isCredential } from '../secrets/secrecy';
import { isString } from '../util/objects';
import { messageOf } from '../util/thrown';
import { isFailed, type VariableResult } from '../variables/evaluate';
import { refuseFor } from '../variables/spec';
import { judgeChoice } from './choice';
import { copiedSwitch, copyWithRisk } from './copies';
import { knownSecret, localDefault } from './deployed';
import { unimplementedSettings } from './guards';
import {
  ambiguousLine,
  deprecations,
  finalLineEnd,
  helmNumber,
  hidingBlank,
  leftoverComment,
  missingHost,
  pastedSecret,
  possibleComment,
  quotedSecret,
  severalLines,
  unresolvedSecret,
} from './values';

/** The kinds of variable that a check may apply to. `kindsOf` says what each means. */
type Kind = 'copy' | 'file line' | 'deployed default' | 'deployed secret';

interface ValueCheck {
  /** What `objenv check --json` calls the diagnostic, unless its finder gives a finer code. */
  readonly code: string;
  /** The static with which a class refuses it. An app that starts today must start tomorrow, so no new check has one. */
  readonly refusedBy?: 'strict' | 'isolated';
  /** A kind of variable, or a pattern that its string must match. The finder is not run on any other variable. */
  readonly appliesTo: Kind | RegExp;
  /** Gives the message, if there is cause for one. */
  readonly find: (result: VariableResult, plan: Plan, inputs: Inputs) => string | Diagnostic | undefined;
}

function missedFiles(plan: Plan): string | undefined {
  const files = plan.sources.missed ? wouldRead(plan.sources.missed, plan) : [];
  if (!files.length) return undefined;
  return `No .env file was found from the working directory, but the app has ${files.map(({ origin }) => origin).join(' and ')}. ${USE_APP_FILES}`;
}

/** Files that were passed over: folders in their place, and broken shared files that an isolated class does not need. */
function unusableFiles({ sources }: Plan): string | undefined {
  const folders = [...sources.folders, ...(sources.secretsDirectory?.folders ?? [])].map(
    (path) =>
      `${path} is a folder, so no value comes from it. Docker makes one where a mounted file is absent: check the mount.`,
  );
  const broken = sources.excludedFiles.flatMap(({ failure }) =>
    failure ? `${messageOf(failure.error)} The class is isolated, and starts without that file.` : [],
  );
  return [...folders, ...broken].join('\n') || undefined;
}

// docs/warnings.md has these two tables, and a test compares them.

/** The finders of warnings about a start as a whole, by code. */
export const START_CHECKS: Readonly<Record<string, (plan: Plan) => string | undefined>> = {
  'missed-files': missedFiles,
  'unusable-file': unusableFiles,
  'possible-copy': copiedSwitch,
  unimplemented: unimplementedSettings,
};

export const VALUE_CHECKS: readonly ValueCheck[] = [
  {
    code: 'copied-value',
    refusedBy: 'isolated',
    appliesTo: 'copy',
    find: (...given) => copyWithRisk('sure', ...given),
  },
  { code: 'local-default', refusedBy: 'isolated', appliesTo: 'deployed default', find: localDefault },
  {
    code: 'hidden-by-copy',
    refusedBy: 'strict',
    appliesTo: 'copy',
    find: ({ name }, _, { hidden }) => hidden.get(name),
  },
  { code: 'ambiguous-line', refusedBy: 'strict', appliesTo: 'file line', find: ambiguousLine },
  { code: 'unresolved', refusedBy: 'strict', appliesTo: /^[\s@${]|^op:/, find: unresolvedSecret },
  { code: 'comment', refusedBy: 'strict', appliesTo: /#/, find: leftoverComment },
  { code: 'no-host', refusedBy: 'strict', appliesTo: /undefined|null/, find: missingHost },
  { code: 'helm-number', refusedBy: 'strict', appliesTo: /e\+/, find: helmNumber },
  { code: 'lines', refusedBy: 'strict', appliesTo: /\n/, find: severalLines },
  { code: 'known-secret', refusedBy: 'strict', appliesTo: 'deployed secret', find: knownSecret },
  { code: 'possible-copy', appliesTo: 'copy', find: (...given) => copyWithRisk('likely', ...given) },
  { code: 'possible-comment', appliesTo: /#/, find: possibleComment },
  { code: 'quoted', appliesTo: /["']/, find: quotedSecret },
  { code: 'line-end', appliesTo: /[\r\n]/, find: finalLineEnd },
  { code: 'pasted', appliesTo: /[^ -z]/, find: pastedSecret },
  { code: 'hiding-blank', appliesTo: /^\s*$/, find: hidingBlank },
];

/** Matches a string that any check's pattern matches. Most strings match none, and then need only this one test. */
const ANY_PATTERN = new RegExp(
  VALUE_CHECKS.flatMap(({ appliesTo }) => (isString(appliesTo) ? [] : appliesTo.source)).join('|'),
);

function kindsOf({ name, spec, status, value, resolved }: VariableResult, { profile }: Plan, inputs: Inputs): Kind[] {
  const kinds: Kind[] = [];
  if (inputs.copies.has(name) || inputs.hidden.has(name)) kinds.push('copy');
  if (resolved?.raw.kind === 'assignment') kinds.push('file line');
  if (!profile.isDeployed) return kinds;
  if (status === 'default') kinds.push('deployed default');
  // Any value with an @ may be a URL with a password.
  if (status === 'default' || resolved?.text.includes('@') || isCredential(name, spec, value))
    kinds.push('deployed secret');
  return kinds;
}

function checksFor(result: VariableResult, plan: Plan, inputs: Inputs): ValueCheck[] {
  const kinds = kindsOf(result, plan, inputs);
  const text = result.resolved?.text;
  const matchesAny = text !== undefined && ANY_PATTERN.test(text);
  if (!kinds.length && !matchesAny) return [];
  return VALUE_CHECKS.filter(({ appliesTo }) =>
    isString(appliesTo) ? kinds.includes(appliesTo) : matchesAny && appliesTo.test(text),
  );
}

/** Finds what is wrong with a start as a whole. It looks at the disk, so it is part of `readInputs`. */
export function diagnoseStart(plan: Plan, values: Inputs['values']): Diagnostic[] {
  const warnings = Object.entries(START_CHECKS).flatMap(([code, find]) => {
    const message = find(plan);
    return message ? [warning(code, message)] : [];
  });
  return [...judgeChoice(plan, values), ...warnings];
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
  let hasWarned = false;
  for (const { code, refusedBy, find } of checksFor(result, plan, inputs)) {
    const found = find(result, plan, inputs);
    if (!found) continue;
    const diagnostic = isString(found) ? warning(code, found, name) : { ...found, variable: name };
    const isWaived = diagnostic.isNeverRefused || (refusedBy === 'strict' && inputs.isFromTest);
    if (refusedBy && plan[refusedBy] && !isWaived && !isFailed(result))
      return { name, spec, resolved, status: 'invalid', refusal: refuseFor({ kind: refusedBy }, diagnostic.message) };
    // One warning about a value is enough.
    if (!hasWarned) diagnostics.push(diagnostic);
    hasWarned = true;
  }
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

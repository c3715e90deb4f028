import type { Plan } from '../plan/plan';
import { warning, type Diagnostic, type Resolution } from '../plan/resolution';
import { USE_APP_FILES, wouldRead } from '../reporting/unread-files';
import { isString } from '../util/objects';
import { isFailed, type VariableResult } from '../variables/evaluate';
import { refuseFor } from '../variables/spec';
import { judgeChoice } from './choice';
import { copiedSwitch, copiedValue, hiddenByCopy, possibleCopy } from './copies';
import { knownSecret, localDefault } from './deployed';
import { unimplementedSettings } from './guards';
import {
  ambiguousLine,
  deprecations,
  finalLineEnd,
  helmNumber,
  leftoverComment,
  missingHost,
  possibleComment,
  quotedSecret,
  severalLines,
  unresolvedSecret,
} from './values';

interface ValueCheck {
  /** What `objenv check --json` calls the diagnostic, unless its finder gives a finer code. */
  readonly code: string;
  /** The static with which a class refuses it. An app that starts today must start tomorrow, so no new check has one. */
  readonly refusedBy?: 'strict' | 'isolated';
  /** Gives the message, if there is cause for one. */
  readonly find: (result: VariableResult, resolution: Resolution) => string | Diagnostic | undefined;
}

function missedFiles({ plan }: Resolution): string | undefined {
  const files = plan.sources.missed ? wouldRead(plan.sources.missed, plan) : [];
  if (!files.length) return undefined;
  return `No .env file was found from the working directory, but the app has ${files.map(({ origin }) => origin).join(' and ')}. ${USE_APP_FILES}`;
}

// docs/warnings.md has these two tables, and a test compares them.

/** The finders of warnings about a start as a whole, by code. */
export const START_CHECKS: Readonly<Record<string, (resolution: Resolution) => string | undefined>> = {
  'missed-files': missedFiles,
  'possible-copy': copiedSwitch,
  unimplemented: unimplementedSettings,
};

export const VALUE_CHECKS: readonly ValueCheck[] = [
  { code: 'copied-value', refusedBy: 'isolated', find: copiedValue },
  { code: 'local-default', refusedBy: 'isolated', find: localDefault },
  { code: 'hidden-by-copy', refusedBy: 'strict', find: hiddenByCopy },
  { code: 'ambiguous-line', refusedBy: 'strict', find: ambiguousLine },
  { code: 'unresolved', refusedBy: 'strict', find: unresolvedSecret },
  { code: 'comment', refusedBy: 'strict', find: leftoverComment },
  { code: 'no-host', refusedBy: 'strict', find: missingHost },
  { code: 'helm-number', refusedBy: 'strict', find: helmNumber },
  { code: 'lines', refusedBy: 'strict', find: severalLines },
  { code: 'known-secret', refusedBy: 'strict', find: knownSecret },
  { code: 'possible-copy', find: possibleCopy },
  { code: 'possible-comment', find: possibleComment },
  { code: 'quoted', find: quotedSecret },
  { code: 'line-end', find: finalLineEnd },
];

function diagnoseStart(resolution: Resolution): Diagnostic[] {
  const warnings = Object.entries(START_CHECKS).flatMap(([code, find]) => {
    const message = find(resolution);
    return message ? [warning(code, message)] : [];
  });
  return [...judgeChoice(resolution), ...warnings];
}

/** Whether `objenv run` has checked the value for this environment, and so has given its warnings. */
function isCheckedByRun({ resolved }: VariableResult, { identity, sources }: Plan): boolean {
  return resolved?.raw.kind === 'inherited' && !!sources.inherited?.isFor(identity.name.value);
}

/** Adds the variable's warnings to `diagnostics`. Gives its result, which is invalid if the class refuses the value. */
function diagnoseVariable(result: VariableResult, resolution: Resolution, diagnostics: Diagnostic[]): VariableResult {
  if (isCheckedByRun(result, resolution.plan)) return result;
  const { name, spec, resolved } = result;
  for (const message of deprecations(result)) diagnostics.push(warning('deprecated', message, name));
  let hasWarned = false;
  for (const { code, refusedBy, find } of VALUE_CHECKS) {
    const found = find(result, resolution);
    if (!found) continue;
    const diagnostic = isString(found) ? warning(code, found, name) : { ...found, variable: name };
    if (refusedBy && resolution.plan[refusedBy] && !isFailed(result))
      return { name, spec, resolved, status: 'invalid', refusal: refuseFor({ kind: refusedBy }, diagnostic.message) };
    // One warning about a value is enough.
    if (!hasWarned) diagnostics.push(diagnostic);
    hasWarned = true;
  }
  return result;
}

/** Finds what is allowed but probably not meant. A variable whose value the class refuses becomes invalid. */
export function diagnose(resolution: Resolution): Pick<Resolution, 'results' | 'diagnostics'> {
  const diagnostics = diagnoseStart(resolution);
  const results = resolution.results.map((result) => diagnoseVariable(result, resolution, diagnostics));
  return { results, diagnostics };
}

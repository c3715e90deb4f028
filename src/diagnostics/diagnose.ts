import type { Plan } from '../plan/plan';
import { failure, warning, type Diagnostic, type Resolution } from '../plan/resolution';
import { isString } from '../util/objects';
import { isFailed, type VariableResult } from '../variables/evaluate';
import { refuseFor } from '../variables/spec';
import {
  missedFiles,
  nameFromFile,
  secondHandName,
  testRunElsewhere,
  unnamedOnPlatform,
  unnamedOnWarnedPlatform,
} from './choice';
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

interface Check<Finder> {
  /** What `objenv check --json` calls the diagnostic, unless its finder gives a finer code. */
  readonly code: string;
  /** The static with which a class refuses it. An app that starts today must start tomorrow, so no new check has one. */
  readonly refusedBy?: 'strict' | 'isolated';
  /** Gives the message, if there is cause for one. */
  readonly find: Finder;
}

type StartFinder = (resolution: Resolution) => string | undefined;
type ValueFinder = (result: VariableResult, resolution: Resolution) => string | Diagnostic | undefined;

// docs/warnings.md has these two tables, and a test compares them.

export const START_CHECKS: readonly Check<StartFinder>[] = [
  { code: 'unnamed-environment', refusedBy: 'strict', find: unnamedOnPlatform },
  { code: 'name-from-file', refusedBy: 'strict', find: nameFromFile },
  { code: 'unnamed-environment', find: unnamedOnWarnedPlatform },
  { code: 'second-hand-name', find: secondHandName },
  { code: 'test-run', find: testRunElsewhere },
  { code: 'missed-files', find: missedFiles },
  { code: 'possible-copy', find: copiedSwitch },
  { code: 'unimplemented', find: unimplementedSettings },
];

export const VALUE_CHECKS: readonly Check<ValueFinder>[] = [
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
  return START_CHECKS.flatMap(({ code, refusedBy, find }) => {
    const message = find(resolution);
    if (!message) return [];
    if (!refusedBy || !resolution.plan[refusedBy]) return [warning(code, message, 'APP_ENV')];
    return [failure(code, `refused, since the class is ${refusedBy}.\n${message}`, 'APP_ENV')];
  });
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

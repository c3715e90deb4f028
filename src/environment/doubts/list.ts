import { isText } from '../../objects/objects';
import type { Outcome } from '../../variables/evaluate';
import { missedFiles, nameFromFile, secondHandName, testRunElsewhere } from './about-start';
import {
  ambiguousLine,
  finalLineEnd,
  helmNumber,
  leftoverComment,
  missingHost,
  possibleComment,
  quotedSecret,
  severalLines,
  unresolvedSecret,
} from './about-values';
import { cluesIn, type Clue } from './clues';
import { copiedSwitch, copiedValue, possibleCopy } from './copied-values';
import { deprecation, formerName } from './deprecations';
import { hiddenByCopy } from './hidden-by-copy';
import { knownSecret } from './known-secrets';
import { localDefault } from './local-default';
import { unnamedOnPlatform, unnamedOnWarnedPlatform } from './platforms';
import type { Finding, Rule, Scene, Warning } from './warning';

interface Doubt {
  /** What `objenv check --json` calls it, unless its finder gives a finer one. */
  readonly code: string;
  /**
   * Start-up looks for it only if it has this clue, or if a value holds one of these texts, so a clean start runs
   * hardly any finder. `check` looks for all that start-up does. Its own need the project, and are found in cli/check.
   */
  readonly when: Clue | readonly string[] | 'check';
  /** Without one, it is only ever a warning. An app that starts today must start tomorrow, so no new doubt is strict. */
  readonly refusedBy?: Rule;
  /** Each of these gives the message, if there is cause for one. */
  readonly inStart?: (scene: Scene) => string | undefined;
  readonly inValue?: (outcome: Outcome, scene: Scene) => string | Finding | undefined;
}

/** Everything that is allowed but probably not meant. docs/warnings.md has the same table, and a test compares them. */
export const DOUBTS = [
  { code: 'copied-value', when: 'isolated beside files', refusedBy: 'isolated', inValue: copiedValue },
  { code: 'local-default', when: 'deployed with a default', refusedBy: 'isolated', inValue: localDefault },
  { code: 'unnamed-environment', when: 'no APP_ENV', refusedBy: 'strict', inStart: unnamedOnPlatform },
  { code: 'name-from-file', when: 'named by a file', refusedBy: 'strict', inStart: nameFromFile },
  { code: 'hidden-by-copy', when: 'own files', refusedBy: 'strict', inValue: hiddenByCopy },
  { code: 'ambiguous-line', when: 'unusual line', refusedBy: 'strict', inValue: ambiguousLine },
  {
    code: 'unresolved',
    when: ['@microsoft.', 'op://', '{{', '${', '$('],
    refusedBy: 'strict',
    inValue: unresolvedSecret,
  },
  { code: 'comment', when: [' #', '\t#'], refusedBy: 'strict', inValue: leftoverComment },
  { code: 'no-host', when: ['undefined', 'null'], refusedBy: 'strict', inValue: missingHost },
  { code: 'helm-number', when: ['e+'], refusedBy: 'strict', inValue: helmNumber },
  { code: 'lines', when: ['\n'], refusedBy: 'strict', inValue: severalLines },
  { code: 'known-secret', when: 'deployed', refusedBy: 'strict', inValue: knownSecret },
  { code: 'unnamed-environment', when: 'no APP_ENV', inStart: unnamedOnWarnedPlatform },
  { code: 'second-hand-name', when: 'local by APP_ENV, beside NODE_ENV', inStart: secondHandName },
  { code: 'test-run', when: 'test run', inStart: testRunElsewhere },
  { code: 'missed-files', when: 'missed files', inStart: missedFiles },
  { code: 'possible-copy', when: 'isolated beside files', inStart: copiedSwitch, inValue: possibleCopy },
  { code: 'possible-comment', when: ['#'], inValue: possibleComment },
  { code: 'quoted', when: ['"', "'"], inValue: quotedSecret },
  { code: 'line-end', when: ['\n', '\r'], inValue: finalLineEnd },
  { code: 'deprecated', when: 'old name', inValue: formerName },
  { code: 'deprecated', when: 'old name', inValue: deprecation },
  { code: 'other-environment', when: 'check' },
  { code: 'copied-value', when: 'check' },
  { code: 'not-isolated', when: 'check' },
  { code: 'unread-file', when: 'check' },
  { code: 'misspelt-variable', when: 'check' },
  { code: 'unknown-user', when: 'check' },
  { code: 'misspelt-static', when: 'check' },
  { code: 'import-cycle', when: 'check' },
  { code: 'undeclared-read', when: 'check' },
  { code: 'duplicate', when: 'check' },
  { code: 'hash', when: 'check' },
  { code: 'ambiguous-line', when: 'check' },
  { code: 'undeclared', when: 'check' },
  { code: 'swallowed', when: 'check' },
  { code: 'unresolved', when: 'check' },
  { code: 'quoted', when: 'check' },
  { code: 'stringified', when: 'check' },
  { code: 'invisible', when: 'check' },
  { code: 'tracked-keys', when: 'check' },
  { code: 'framework', when: 'check' },
  { code: 'turbo', when: 'check' },
] as const satisfies readonly Doubt[];

export type CheckCode = Extract<(typeof DOUBTS)[number], { when: 'check' }>['code'];

export function doubtsAtStartUp(scene: Scene): Warning[] {
  const { evaluation, surroundings } = scene;
  const rules = { strict: evaluation.contract.isStrict, isolated: !!surroundings.passedOver };
  const { clues, texts } = cluesIn(scene);
  const isDue = ({ when }: Doubt): boolean =>
    isText(when) ? when !== 'check' && clues[when] : when.some((sign) => texts.includes(sign));
  const found: Warning[] = [];
  for (const { code, refusedBy: rule, inStart, inValue } of (DOUBTS as readonly Doubt[]).filter(isDue)) {
    const refusedBy = rule && rules[rule] ? rule : undefined;
    const aboutStart = inStart?.(scene);
    if (aboutStart) found.push({ code, message: aboutStart, variable: 'APP_ENV', refusedBy });
    if (!inValue) continue;
    for (const outcome of evaluation.outcomes) {
      const result = inValue(outcome, scene);
      if (!result) continue;
      const finding = isText(result) ? { code, message: result } : result;
      // One doubt about a value is enough, unless a later one refuses it. A deprecation is about the name.
      const isCovered = found.some((other) => other.variable === outcome.name && (other.refusedBy || !refusedBy));
      if (!isCovered || code === 'deprecated') found.push({ ...finding, variable: outcome.name, refusedBy });
    }
  }
  return found;
}

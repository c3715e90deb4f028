import { ObjenvError } from '../errors/objenv-error';
import { nearest } from '../names/nearest';
import { defineHidden, isWrappedInQuotes } from '../objects/objects';
import { fragmentHider, hider } from '../secrets/hide';
import { placeOf } from '../sources/source';
import type { Evaluation, IssueKind, Outcome } from './evaluate';
import { isHidden, secretsOf } from './secrets';

export interface VariableIssue {
  readonly name: string;
  readonly kind: IssueKind;
  readonly message: string;
}

const HEADINGS: Readonly<Record<IssueKind, string>> = {
  missing: 'Missing',
  invalid: 'Invalid',
  forbidden: 'Forbidden',
};
const MAX_ECHO_LENGTH = 40;
// Each search for a near name reads every name that is set.
const MAX_NEAR_SEARCHES = 50;

export class InvalidVariablesError extends ObjenvError {
  override name = 'InvalidVariablesError';
  declare readonly issues: readonly VariableIssue[];

  constructor(issues: readonly VariableIssue[], subject = 'The environment') {
    const sections = Object.entries(HEADINGS).map(([kind, heading]) => {
      const entries = issues
        .filter((issue) => issue.kind === kind)
        .map((issue) => `\n  ${issue.message.replaceAll('\n', '\n    ')}`);
      return entries.length ? `\n\n${heading}${entries.join('')}` : '';
    });
    super(
      'OBJENV_INVALID_VARIABLES',
      `${subject} has ${issues.length} variable${issues.length === 1 ? '' : 's'} to fix.${sections.join('')}\n`,
    );
    // Hidden, or Node would print the whole report a second time.
    defineHidden(this, 'issues', issues);
  }
}

function missingHint({ name, spec, reading }: Outcome, { specs, loaded, lookup }: Evaluation): string | undefined {
  if (reading) return `It is blank in ${placeOf(reading.definition)}, which counts as unset.`;
  if (!spec.isSecret && lookup.mentions(`${name}_FILE`).length)
    return `${name}_FILE is set, but only a secret() is read from a file.`;
  for (const source of loaded.sources) {
    const near = nearest(
      name,
      [...source.keys()].filter((key) => !specs.has(key)),
    );
    const definition = near && source.get(near);
    if (definition) return `${near} is set in ${placeOf(definition)}. Is it misspelt?`;
  }
  return undefined;
}

export function describeProblems(problems: readonly Outcome[], evaluation: Evaluation): VariableIssue[] {
  const secrets = secretsOf(evaluation);
  const hide = hider(secrets);
  const hideFragments = fragmentHider(secrets);
  return problems.map((outcome, index) => {
    const { name, spec, state, reading, refusal } = outcome;
    const text = reading?.text ?? '';
    const definition = reading && (text.trim() || spec.allowsEmpty) ? reading.definition : undefined;
    const place = definition && (definition.name === name ? '' : `${definition.name} in `) + placeOf(definition);
    let summary = `expected ${spec.type.expected}`;
    let hint = refusal?.hint;
    let reason = refusal?.reason;

    if (state === 'forbidden') {
      summary = `must not be set. Remove it from ${place}`;
    } else if (state === 'missing') {
      if (spec.requiredWhen) summary += ', which the other values make required';
      if (index < MAX_NEAR_SEARCHES) hint = missingHint(outcome, evaluation);
    } else if (definition) {
      const isShown = spec.type.isScalar && !isHidden(outcome) && text.length <= MAX_ECHO_LENGTH;
      summary += isShown
        ? `, got ${JSON.stringify(hide(text))} from ${place}`
        : `. The value from ${place} is not valid`;
      if (isWrappedInQuotes(text))
        hint = "The quotes are part of the value, as Docker's --env-file leaves them. Remove them.";
      if (reason && !isShown) reason = hider([text])(reason);
    } else if (spec.fallback && (reading || !evaluation.lookup.mentions(name).length)) {
      summary += ', and its default is not valid';
    }
    // It may quote a decoded form of the secret, which no search would find.
    if (refusal?.wasThrown && isHidden(outcome))
      reason = 'Its check or transform threw. The message is withheld, as it may hold the secret.';
    else reason &&= isHidden(outcome) || !definition ? hideFragments(reason) : hide(reason);

    const lines = [`${name}: ${summary}.`, reason, hint, spec.description, spec.example && `Example: ${spec.example}`];
    return { name, kind: state as IssueKind, message: lines.filter(Boolean).join('\n') };
  });
}

/** `subject` is the chosen class. */
export function reportError(
  problems: readonly Outcome[],
  evaluation: Evaluation,
  subject?: string,
): InvalidVariablesError {
  return new InvalidVariablesError(describeProblems(problems, evaluation), subject);
}

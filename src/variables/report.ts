import { attempt } from '../errors/thrown';
import { nearest } from '../names/nearest';
import { fragmentHider, hider } from '../secrets/hide';
import type { Hide } from '../secrets/mask';
import { isHidden } from '../secrets/secrecy';
import type { Reading } from '../sources/lookup';
import { placeOf } from '../sources/source';
import { filesIn, type Evaluation, type IssueKind, type Outcome, type UnreadFile } from './evaluate';
import { secretsOf } from './held-values';
import { InvalidVariablesError, type VariableIssue } from './invalid-variables-error';
import { COMMENT_ADVICE, hasComment, isWrappedInQuotes } from './leftovers';
import { isRefusal } from './refusal';
import type { Spec } from './spec';

const MAX_ECHO_LENGTH = 40;
// Each search for a near name reads every name that is set.
const MAX_NEAR_SEARCHES = 50;
const QUOTES_HINT = "The quotes are part of the value, as Docker's --env-file leaves them. Remove them.";
const WITHHELD = 'Its check or transform threw. The message is withheld, as it may hold the secret.';

/** A summary, then any further lines. */
type Explanation = [string, ...(string | undefined)[]];

interface Hiders {
  readonly whole: Hide;
  readonly fragments: Hide;
}

/** Where a variable's value stands, with the key if that is an alias or `NAME_FILE`. */
function whereSet(name: string, { definition }: Reading): string {
  return definition.name === name ? placeOf(definition) : `${definition.name} in ${placeOf(definition)}`;
}

/** The line that would have given a name a value, in a .env file that is not read, and why it is not. */
export function unreadLine(
  name: string,
  { unreadFiles, lookup }: Evaluation,
): (UnreadFile & { place: string }) | undefined {
  for (const unread of unreadFiles?.() ?? []) {
    const [line] = lookup.keysOf(name).flatMap((key) => lookup.definitionsOf(key, name, [unread.file]));
    if (line?.kind === 'assignment' && line.text) return { ...unread, place: placeOf(line) };
  }
  return undefined;
}

/** Completes "NAME …". */
export function unreadFileHint(name: string, evaluation: Evaluation): string | undefined {
  const line = unreadLine(name, evaluation);
  return line && `is set in ${line.place}, which is not read, since ${line.reason}`;
}

/** The same for a name that the variable's line refers to, and that nothing sets. */
function unreadReferenceHint({ name }: Outcome, evaluation: Evaluation): string | undefined {
  const [line] = evaluation.lookup.mentions(name);
  const referred = line?.kind === 'assignment' ? (line.text.match(/(?<=\$\{)\w+/g) ?? []) : [];
  const unread = referred.find((other) => !evaluation.lookup.mentions(other).length && unreadLine(other, evaluation));
  return unread && `${unread} ${unreadFileHint(unread, evaluation)}`;
}

function missingHint({ name, spec, reading }: Outcome, evaluation: Evaluation): string | undefined {
  const { contract, sources, lookup } = evaluation;
  if (reading) return `It is blank in ${placeOf(reading.definition)}, which counts as unset.`;
  if (!spec.isSecret && lookup.mentions(`${name}_FILE`).length)
    return `${name}_FILE is set, but only a secret() is read from a file.`;
  const unread = unreadFileHint(name, evaluation);
  if (unread) return `It ${unread}`;
  for (const source of sources) {
    const undeclared = [...source.names()].filter((key) => !contract.specs.has(key));
    const near = nearest(name, undeclared);
    const definition = near && source.get(near);
    if (definition) return `${near} is set in ${placeOf(definition)}. Is it misspelt?`;
  }
  return (
    sources[0]?.get('TURBO_HASH') && 'Turborepo passes a task only the variables that turbo.json lists. Add it there.'
  );
}

/** A schema has no words for what it wants, but its complaints about no value and about a blank one say it. */
function schemaComplaints({ type }: Spec): string[] {
  if (!type.schema) return [];
  const refusals = [attempt(() => type.whenUnset?.()), attempt(() => type.parse(''))].filter(isRefusal);
  return [...new Set(refusals.flatMap((refusal) => ('reason' in refusal ? refusal.reason : [])))];
}

function explainMissing(outcome: Outcome, evaluation: Evaluation, hide: Hide, wantsHint: boolean): Explanation {
  const { type, requiredWhen } = outcome.spec;
  const condition = requiredWhen ? ', which the other values make required' : '';
  const stores = evaluation.sources.flatMap((source) => source.askedAs?.(outcome.name) ?? []);
  const asked = stores.length && !outcome.reading ? `Asked for it: ${stores.join(', ')}.` : undefined;
  const said = hide(schemaComplaints(outcome.spec).join('; ')).replace(/\.$/, '');
  const summary = said ? `not set${condition}. Its schema says: ${said}` : `expected ${type.expected}${condition}`;
  return [summary, asked, wantsHint ? missingHint(outcome, evaluation) : undefined];
}

/** The words of the user's own code, with no secret in them. */
function safeReason(outcome: Outcome, hide: Hide): string | undefined {
  const refusal = outcome.refusal!;
  // It may quote a decoded form of the secret, which no search would find.
  if (refusal.kind === 'thrown' && isHidden(outcome)) return WITHHELD;
  return 'reason' in refusal ? hide(refusal.reason) : undefined;
}

function explainBadValue(outcome: Outcome, reading: Reading, hiders: Hiders): Explanation {
  const { name, spec, refusal } = outcome;
  const { text } = reading;
  const expected = `expected ${spec.type.expected}`;
  const place = whereSet(name, reading);
  const isComment =
    hasComment(text) || (reading.definition.kind === 'text' && spec.type.isScalar && /\S *#/.test(text));
  const leftover = isWrappedInQuotes(text) ? QUOTES_HINT : isComment ? `It ${COMMENT_ADVICE}` : undefined;
  const hint = leftover ?? refusal!.hint;
  const hide = isHidden(outcome) ? hiders.fragments : hiders.whole;

  const mayEcho = spec.type.isScalar && !isHidden(outcome) && text.length <= MAX_ECHO_LENGTH;
  if (mayEcho) return [`${expected}, got ${JSON.stringify(hide(text))} from ${place}`, safeReason(outcome, hide), hint];
  const hideValueToo: Hide = (reason) => hide(hider([text])(reason));
  return [`${expected}. The value from ${place} is not valid`, safeReason(outcome, hideValueToo), hint];
}

function explainInvalid(outcome: Outcome, evaluation: Evaluation, hiders: Hiders): Explanation {
  const { spec, reading, refusal } = outcome;
  const { kind, hint } = refusal!;
  if (kind === 'strict' || kind === 'isolated') {
    const unread = !reading && unreadFileHint(outcome.name, evaluation);
    return [`refused, since the class is ${kind}`, hint, unread ? `It ${unread}` : undefined];
  }
  if (reading && (reading.text.trim() || spec.allowsEmpty)) return explainBadValue(outcome, reading, hiders);
  const isDefaultAtFault = spec.fallback && kind !== 'unreadable';
  const summary = `expected ${spec.type.expected}${isDefaultAtFault ? ', and its default is not valid' : ''}`;
  return [summary, safeReason(outcome, hiders.fragments), hint, unreadReferenceHint(outcome, evaluation)];
}

export function describeProblems(problems: readonly Outcome[], evaluation: Evaluation): VariableIssue[] {
  const secrets = secretsOf(evaluation);
  const hiders = { whole: hider(secrets), fragments: fragmentHider(secrets) };

  function explain(outcome: Outcome, index: number): Explanation {
    if (outcome.state === 'missing')
      return explainMissing(outcome, evaluation, hiders.whole, index < MAX_NEAR_SEARCHES);
    if (outcome.state === 'invalid') return explainInvalid(outcome, evaluation, hiders);
    return [`must not be set. Remove it from ${whereSet(outcome.name, outcome.reading!)}`];
  }

  return problems.map((outcome, index) => {
    const { name, state, spec } = outcome;
    const [summary, ...details] = explain(outcome, index);
    const lines = [`${name}: ${summary}.`, ...details, spec.description, spec.example && `Example: ${spec.example}`];
    return { name, kind: state as IssueKind, message: lines.filter(Boolean).join('\n') };
  });
}

function filesRead(evaluation: Evaluation): string | undefined {
  const files = filesIn(evaluation);
  if (files.length) return `Files read: ${files.join(', ')}.`;
  return evaluation.unreadFiles && 'No .env file was read.';
}

/** `subject` is the chosen class. */
export function reportError(
  problems: readonly Outcome[],
  evaluation: Evaluation,
  subject?: string,
): InvalidVariablesError {
  return new InvalidVariablesError(describeProblems(problems, evaluation), subject, filesRead(evaluation));
}

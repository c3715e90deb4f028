import { isWrappedInQuotes } from '../base/characters';
import { InvalidVariablesError, type VariableIssue } from '../base/errors';
import { bracedNames, nearest } from '../base/names';
import { attempt } from '../base/thrown';
import { whereaboutsOf } from '../plan/checkout';
import type { Plan } from '../plan/plan';
import { isCi, platformIn } from '../plan/platforms';
import { errorsOf, filesRead, type Resolution } from '../plan/resolution';
import type { Redact } from '../secrets/credentials';
import { isMasked } from '../secrets/secrecy';
import { fileKeyName } from '../sources/keys';
import type { ResolvedValue } from '../sources/resolved-value';
import { placeOf } from '../sources/source';
import { convert } from '../variables/convert';
import { isFailed, type FailedResult, type InvalidResult, type VariableResult } from '../variables/evaluate';
import { COMMENT_ADVICE, hasComment } from '../variables/leftovers';
import { isRefusal, isSafeToEcho, type BrokenRule, type Spec } from '../variables/spec';
import { fragmentRedactor, redactor } from './redact';
import { secretsOf } from './secret-values';
import { unreadFileHint, unreadLine, whyRefused } from './unread-files';

const MAX_ECHO_LENGTH = 40;
// The limit on searches for a misspelt name, since each one reads every name that is set.
const MAX_NEAR_SEARCHES = 50;
const QUOTES_HINT = "The quotes are part of the value, as Docker's --env-file leaves them. Remove them.";
const BASE64_HINT =
  'It would be valid if it were decoded from Base64. In a Kubernetes Secret, encode a value once under data, and not at all under stringData.';
const WITHHELD = 'Its check or transform threw. The message is withheld, as it may hold the secret.';

/** A summary, then any further lines. */
type Explanation = [string, ...(string | undefined)[]];

interface Redactors {
  readonly whole: Redact;
  readonly fragments: Redact;
}

/** Says where a variable's value is set, and under which key if that is not its own name. */
function whereSet({ key, raw }: ResolvedValue): string {
  return key.role === 'own' ? placeOf(raw) : `${key.name} in ${placeOf(raw)}`;
}

function originOf(result: VariableResult): string {
  if (result.status === 'set') return whereSet(result.resolved);
  return result.status === 'default' ? 'its default' : 'not set';
}

/** Names the variables that a broken rule has read and their origins, but no value. */
export function describeReads(reads: readonly VariableResult[], threw: boolean): string {
  const origins = reads.map((result) => `${result.name} (${originOf(result)})`).join(', ') || 'no variable';
  return `The rule read ${origins}${threw ? ', and threw' : ''}.`;
}

/** Completes "NAME: …". */
export function stateRule({ sentence, details }: BrokenRule): string {
  return `breaks the rule ${JSON.stringify(sentence)}.\n${details}`;
}

/**
 * Explains each broken rule once, under the first variable that it read, and records that in `statedUnder`. The other
 * variables refer to that entry.
 */
function explainRules(name: string, rules: readonly BrokenRule[], statedUnder: Map<BrokenRule, string>): Explanation {
  const others = [...new Set(rules.flatMap((rule) => statedUnder.get(rule) ?? []))];
  const unstated = rules.filter((rule) => !statedUnder.has(rule));
  for (const rule of unstated) statedUnder.set(rule, name);
  const pointers = others.length ? [`breaks a rule that is stated under ${others.join(' and ')}.`] : [];
  return [[...unstated.map(stateRule), ...pointers].join('\nIt also ').slice(0, -1)];
}

/** Says where a name that the variable's line refers to is set, if that is in a file that is not read. */
function unreadReferenceHint({ name }: VariableResult, resolution: Resolution): string | undefined {
  const { lookup } = resolution.inputs;
  const line = lookup.candidatesOf(name)[0]?.raw;
  const referred = line?.kind === 'assignment' ? bracedNames(line.text) : [];
  const unread = referred.find((other) => !lookup.candidatesOf(other).length && unreadLine(other, resolution));
  return unread && `${unread} ${unreadFileHint(unread, resolution)}`;
}

function missingHint({ name, spec, resolved }: VariableResult, resolution: Resolution): string | undefined {
  const {
    plan,
    inputs: { sources, lookup },
  } = resolution;
  if (resolved) return `It is blank in ${placeOf(resolved.raw)}, which counts as unset.`;
  if (!spec.isSecret && lookup.candidatesOf(fileKeyName(name)).length)
    return `${fileKeyName(name)} is set, but only a secret() is read from a file.`;
  const unread = unreadFileHint(name, resolution);
  if (unread) return `It ${unread}`;
  for (const source of sources) {
    const undeclared = [...source.names()].filter((key) => !plan.specs.has(key));
    const near = nearest(name, undeclared);
    const raw = near && source.get(near);
    if (raw) return `${near} is set in ${placeOf(raw)}. Is it misspelt?`;
  }
  return (
    plan.sources.process.get('TURBO_HASH') &&
    'Turborepo passes a task only the variables that turbo.json lists. Add it there.'
  );
}

/**
 * A schema cannot describe what it expects, so this collects its error messages for a missing and for a blank value.
 */
function schemaComplaints({ type }: Spec): string[] {
  if (!type.schema) return [];
  const refusals = [attempt(() => type.whenUnset?.()), attempt(() => type.parse(''))].filter(isRefusal);
  return [...new Set(refusals.flatMap((refusal) => ('reason' in refusal ? refusal.reason : [])))];
}

function explainMissing(
  result: VariableResult,
  resolution: Resolution,
  redact: Redact,
  wantsHint: boolean,
): Explanation {
  const { type, requiredWhen } = result.spec;
  const condition = requiredWhen ? ', which the other values make required' : '';
  const stores = resolution.inputs.sources.flatMap((source) => source.askedAs?.(result.name) ?? []);
  const asked = stores.length && !result.resolved ? `Asked for it: ${stores.join(', ')}.` : undefined;
  const said = redact(schemaComplaints(result.spec).join('; ')).replace(/\.$/, '');
  const summary = said ? `not set${condition}. Its schema says: ${said}` : `expected ${type.expected}${condition}`;
  return [summary, asked, wantsHint ? missingHint(result, resolution) : undefined];
}

/** Returns the message from the user's check or transform, with secrets masked. */
function safeReason(result: InvalidResult, redact: Redact): string | undefined {
  const { refusal } = result;
  // A thrown message may quote a decoded form of the secret, which no search would find.
  if (refusal.kind === 'thrown' && isMasked(result)) return WITHHELD;
  return 'reason' in refusal ? redact(refusal.reason) : undefined;
}

function isValidOnceDecoded(spec: Spec, text: string): boolean {
  if (text.length % 4 || !/^[A-Za-z\d+/]+={0,2}$/.test(text)) return false;
  const decoded = attempt(() => atob(text)) ?? '';
  return /^[ -~\s]+$/.test(decoded) && !isRefusal(convert(spec, decoded));
}

function explainBadValue(result: InvalidResult, resolved: ResolvedValue, redactors: Redactors): Explanation {
  const { spec, refusal } = result;
  const { text } = resolved;
  const expected = `expected ${spec.type.expected}`;
  const place = whereSet(resolved);
  const isComment = hasComment(text) || (resolved.raw.kind === 'text' && spec.type.isScalar && /\S *#/.test(text));
  const leftover = isWrappedInQuotes(text) ? QUOTES_HINT : isComment ? `It ${COMMENT_ADVICE}` : undefined;
  const hint = leftover ?? (isValidOnceDecoded(spec, text.trim()) ? BASE64_HINT : refusal.hint);
  const redact = isMasked(result) ? redactors.fragments : redactors.whole;

  const mayEcho = isSafeToEcho(spec) && !isMasked(result) && text.length <= MAX_ECHO_LENGTH;
  if (mayEcho)
    return [`${expected}, got ${JSON.stringify(redact(text))} from ${place}`, safeReason(result, redact), hint];
  const redactValueToo: Redact = (reason) => redact(redactor([text])(reason));
  return [`${expected}. The value from ${place} is not valid`, safeReason(result, redactValueToo), hint];
}

function explainInvalid(result: InvalidResult, resolution: Resolution, redactors: Redactors): Explanation {
  const { spec, resolved, refusal } = result;
  const { kind, hint } = refusal;
  if (kind === 'unexportable')
    return [`the value from ${resolved ? whereSet(resolved) : 'its default'} cannot be exported`, hint];
  if (refusal.kind === 'finding') {
    const unread = !resolved && !resolution.inputs.skipped.has(result.name) && unreadFileHint(result.name, resolution);
    return [whyRefused(refusal.guard, resolution.plan), hint, unread ? `It ${unread}` : undefined];
  }
  if (resolved && (resolved.text.trim() || spec.allowsEmpty)) return explainBadValue(result, resolved, redactors);
  const isDefaultAtFault = spec.fallback && kind !== 'unreadable';
  const summary = `expected ${spec.type.expected}${isDefaultAtFault ? ', and its default is not valid' : ''}`;
  return [summary, safeReason(result, redactors.fragments), hint, unreadReferenceHint(result, resolution)];
}

/** The issues of these variables. */
export function describeFailures(resolution: Resolution, failed: readonly FailedResult[]): VariableIssue[] {
  const secrets = secretsOf(resolution);
  const redactors = { whole: redactor(secrets), fragments: fragmentRedactor(secrets) };
  const statedUnder = new Map<BrokenRule, string>();

  function explain(result: FailedResult, index: number): Explanation {
    if (result.status === 'missing')
      return explainMissing(result, resolution, redactors.whole, index < MAX_NEAR_SEARCHES);
    if (result.status === 'invalid' && result.refusal.kind === 'rule')
      return explainRules(result.name, result.refusal.rules, statedUnder);
    if (result.status === 'invalid') return explainInvalid(result, resolution, redactors);
    return [`must not be set. Remove it from ${whereSet(result.resolved)}`];
  }

  // The lines after a detail's first are advice about a file, which is often the same for many variables.
  const advised = new Set<string>();
  function withNewAdvice(detail: string | undefined): string[] {
    const [cause = '', ...advice] = detail?.split('\n') ?? [];
    return [cause, ...advice.filter((line) => !advised.has(line) && advised.add(line))];
  }

  return failed.map((result, index) => {
    const { name, status, spec } = result;
    const [summary, ...details] = explain(result, index);
    const lines = [
      `${name}: ${summary}.`,
      ...details.flatMap(withNewAdvice),
      spec.description,
      spec.example && `Example: ${spec.example}`,
    ];
    return { name, kind: status, message: lines.filter(Boolean).join('\n') };
  });
}

/** A production build on a laptop has NODE_ENV=production, and so gets a class whose values the laptop lacks. */
function laptopAdvice(plan: Plan): string | undefined {
  const { identity, profile, sources } = plan;
  const { process, search } = sources;
  if (profile.kind !== 'deployed' || identity.isExplicit || !search || platformIn(process) || isCi(process))
    return undefined;
  return whereaboutsOf(plan).isCheckout
    ? "On a laptop, set APP_ENV=development to run a production build with development's values."
    : undefined;
}

function reportOf(resolution: Resolution, issues: readonly VariableIssue[]): InvalidVariablesError {
  const { className, sources } = resolution.plan;
  const files = filesRead(resolution);
  const read = files.length ? `Files read: ${files.join(', ')}.` : sources.search && 'No .env file was read.';
  const advice = errorsOf(resolution).length ? undefined : laptopAdvice(resolution.plan);
  return new InvalidVariablesError(issues, className, [advice, read].filter(Boolean).join('\n'));
}

/** The report of just these variables, as when one is read under lazy validation. */
export function variablesError(resolution: Resolution, failed: readonly FailedResult[]): InvalidVariablesError {
  return reportOf(resolution, describeFailures(resolution, failed));
}

/** The report of a start: the errors among its diagnostics, and then these variables. */
export function startupError(
  resolution: Resolution,
  failed: readonly FailedResult[] = resolution.results.filter(isFailed),
): InvalidVariablesError {
  const errors = errorsOf(resolution).map(({ variable = 'APP_ENV', message }): VariableIssue => {
    return { name: variable, kind: 'invalid', message: `${variable}: ${message}` };
  });
  return reportOf(resolution, [...errors, ...describeFailures(resolution, failed)]);
}

import type { Plan } from '../plan/plan';
import { warning, type Diagnostic, type Inputs } from '../plan/resolution';
import { credentialsIn, isCredential, isMasked, looksSecret } from '../secrets/secrecy';
import { explainAmbiguity } from '../sources/dotenv/ambiguities';
import { keyWithRole } from '../sources/keys';
import { valuesBehind, type ResolvedValue } from '../sources/lookup';
import { placeOf, type RawValue } from '../sources/source';
import { hasInvisible, isWrappedInQuotes } from '../util/characters';
import { fold } from '../util/names';
import { isObject, isString } from '../util/objects';
import { attempt } from '../util/thrown';
import type { SetResult, VariableResult } from '../variables/evaluate';
import { COMMENT_ADVICE, hasComment, mayHaveComment } from '../variables/leftovers';
import { fromHelmNumber } from '../variables/types/number';

/** What a platform or a tool should have replaced with the real value, and which of them that is. */
const REFERENCES: readonly (readonly [RegExp, string])[] = [
  [/^@Microsoft\.(?:KeyVault|AppConfiguration)\(.*\)$/i, 'an Azure reference'],
  [/^op:\/\/[^/]+\/.+$/, 'a 1Password reference'],
  [/^\{\{resolve:.*\}\}$/, 'a CloudFormation reference'],
  [/^\$\{\{.*\}\}$/, "a CI system's expression"],
];
const VARIABLE_REFERENCE = /^\$(?:\{[A-Za-z_][\w.-]*(?::?[-?+][^}]*)?\}|\([A-Za-z_][\w.-]*\))$/;
const MISSING_HOST = /:\/\/(?:\S*@)?(undefined|null)(?:[:/?#,]|$)/;

/** The string of a variable that is set and that its type has taken, or else ''. */
export function acceptedText(result: VariableResult): string {
  return result.status === 'set' ? result.resolved.text : '';
}

/** A message that starts with the variable's place and name. */
export function about({ name, resolved }: VariableResult, problem: string): string {
  return `${resolved ? `${placeOf(resolved.raw)}: ` : ''}${name} ${problem}`;
}

export function explainLine(raw: RawValue): Diagnostic | undefined {
  if (raw.kind !== 'assignment' || !raw.ambiguity) return undefined;
  const { name, ambiguity } = raw;
  return {
    ...warning(ambiguity, `${placeOf(raw)}: ${name} ${explainAmbiguity(ambiguity)}`),
    isNeverRefused: ambiguity === 'wrapped',
  };
}

/** Another tool would read the variable's line differently, or the line that decides a name which it refers to. */
export function ambiguousLine({ resolved }: VariableResult, _plan: Plan, { lookup }: Inputs): Diagnostic | undefined {
  if (resolved?.raw.kind !== 'assignment' || !(resolved.raw.ambiguity ?? resolved.references)) return undefined;
  const deciding = Array.from(lookup.referenced.values(), ({ raw }) => raw);
  const lines = valuesBehind(resolved).map(({ raw }) => raw);
  return lines
    .filter((line) => line === resolved.raw || deciding.includes(line))
    .map(explainLine)
    .find(Boolean);
}

function referenceKind({ text, raw }: ResolvedValue): string | undefined {
  const whole = text.trim();
  // A .env file's own references are expanded, so one that is left there, or that run passes on, was meant as it is.
  if (raw.kind !== 'assignment' && raw.kind !== 'inherited' && VARIABLE_REFERENCE.test(whole))
    return 'a reference to another variable';
  return REFERENCES.find(([pattern]) => pattern.test(whole))?.[1];
}

export function unresolvedValue(result: VariableResult): string | undefined {
  const kind = result.resolved && referenceKind(result.resolved);
  return kind && about(result, `holds ${kind}, not a value. Check what should have resolved it.`);
}

/** A program may resolve such references itself, so start-up looks only at secrets. */
export function unresolvedSecret(result: VariableResult): string | undefined {
  const message = unresolvedValue(result);
  return message && isMasked(result) ? message : undefined;
}

/** Whether a value may have kept a comment, since no parser of ours has read the line that it came from. */
function mayKeepComment(result: VariableResult): boolean {
  return result.resolved?.raw.kind === 'text' && !result.spec.type.takesQuotes;
}

export function leftoverComment(result: VariableResult): string | undefined {
  return mayKeepComment(result) && hasComment(acceptedText(result)) ? about(result, COMMENT_ADVICE) : undefined;
}

export function possibleComment(result: VariableResult): string | undefined {
  const isPossible = mayKeepComment(result) && mayHaveComment(acceptedText(result));
  return isPossible ? about(result, COMMENT_ADVICE) : undefined;
}

export function missingHost(result: VariableResult): string | undefined {
  const [, host] = MISSING_HOST.exec(acceptedText(result).trim()) ?? [];
  return host && about(result, `has "${host}" as its host. Check the script that builds this URL.`);
}

export function helmNumber(result: VariableResult): string | undefined {
  const text = acceptedText(result);
  if (result.value !== text || fromHelmNumber(text) === text) return undefined;
  return about(result, 'is a large number as Helm writes it. Put it in quotes in the values file.');
}

export function severalLines(result: VariableResult): string | undefined {
  const { spec, value } = result;
  if (!spec.type.parts || typeof value !== 'object' || !value) return undefined;
  const text = acceptedText(result).trim();
  const hasLines = (item: unknown): boolean => isString(item) && item.includes('\n') && !item.startsWith('-----');
  const isJson = text.startsWith('[') || text.startsWith('{');
  if (!text.includes('\n') || isJson || !Object.values(value).some(hasLines)) return undefined;
  return about(result, 'has several lines, which do not separate its items. Put its separator between them.');
}

export function quotedValue(result: VariableResult): string | undefined {
  if (!isWrappedInQuotes(acceptedText(result)) || result.spec.type.takesQuotes) return undefined;
  return about(result, 'is wrapped in quotes that are part of its value. Remove them if they are not meant.');
}

export function quotedSecret(result: VariableResult): string | undefined {
  const message = quotedValue(result);
  return message && isMasked(result) ? message : undefined;
}

export function finalLineEnd(result: VariableResult): string | undefined {
  const text = acceptedText(result);
  // A key or a certificate ends in one by its format.
  if (!(text.endsWith('\n') || text.endsWith('\r')) || text.trimEnd().endsWith('-----')) return undefined;
  if (!isMasked(result)) return undefined;
  return about(result, 'ends in a line end, as after "echo" without -n. Set it again without one.');
}

/** Curly quotes, long dashes and an ellipsis, which editors and dashboards put in place of plain characters. */
const TYPOGRAPHIC = /[\u2010-\u2015\u2018-\u201f\u2026\u2212\u00ab\u00bb]/;

/** Whether a text is a JSON object that has the variable as a field, as a store's whole secret does. */
function holdsOwnField(name: string, text: string): boolean {
  const json = text.trimStart().startsWith('{') ? attempt((): unknown => JSON.parse(text)) : undefined;
  return (
    isObject(json) &&
    Object.keys(json).some((key) => fold(key) === fold(name) || (looksSecret(key) && fold(name).endsWith(fold(key))))
  );
}

/** A secret that was damaged on its way from a document, a dashboard or a store. */
export function pastedSecret(result: VariableResult): string | Diagnostic | undefined {
  const { name, spec, value } = result;
  const text = acceptedText(result);
  if ((hasInvisible(text) || text.includes('\u00a0')) && isMasked(result))
    return warning(
      'invisible',
      about(result, 'holds an invisible character, as text that is copied from a page may. Retype it.'),
    );
  if (!isString(value)) return undefined;
  const secrets = isCredential(name, spec, value) ? [text] : credentialsIn(text);
  if (secrets.includes(text) && holdsOwnField(name, text))
    return about(result, 'holds a whole JSON secret that has it as a field. Have the platform inject just that field.');
  if (!secrets.some((secret) => TYPOGRAPHIC.test(secret))) return undefined;
  return about(
    result,
    'has a curly quote, a long dash or an ellipsis, as text from a document or a dashboard may. Copy it again from its source.',
  );
}

/** A blank in the process counts as unset, and does not uncover a weaker source. Images and charts leave such blanks. */
export function hidingBlank(result: VariableResult, _plan: Plan, { lookup, stored }: Inputs): string | undefined {
  const { name, spec, resolved } = result;
  if (resolved?.raw.kind !== 'text' || resolved.text.trim() || spec.allowsEmpty) return undefined;
  const hidden = lookup.candidatesOf(name).find(({ raw }) => raw.kind === 'mounted' || raw.text.trim())?.raw;
  if (hidden?.kind !== 'mounted' && !isCredential(name, spec, undefined)) return undefined;
  if (hidden)
    return about(
      result,
      `is blank, which hides its value in ${placeOf(hidden)}. Unset it there, unless that is meant.`,
    );
  return stored.length
    ? about(result, 'is blank, so no secret store was asked for it. Unset it there, unless that is meant.')
    : undefined;
}

function formerName({ name, resolved: { key, raw } }: SetResult): string | undefined {
  const former = keyWithRole(key, 'former');
  return former && `${placeOf(raw)}: ${former.name} is deprecated. Rename it to ${name}.`;
}

/** The warnings about a variable's name: it is set under a former one, or is deprecated itself. */
export function deprecations(result: VariableResult): string[] {
  const { name, spec } = result;
  if (result.status !== 'set' || (!spec.formerNames && spec.deprecation === undefined)) return [];
  const reason = spec.deprecation === undefined ? undefined : `${name} is deprecated. ${spec.deprecation}`.trim();
  return [formerName(result), reason].filter(isString);
}

import { hasInvisible, isWrappedInQuotes } from '../base/characters';
import { fold } from '../base/names';
import { isObject, isString } from '../base/objects';
import { attempt } from '../base/thrown';
import type { Plan } from '../plan/plan';
import { finding, warning, type Diagnostic, type Inputs } from '../plan/resolution';
import { credentialsIn } from '../secrets/credentials';
import { isMasked, secrecyOf, type Secrecy } from '../secrets/secrecy';
import { signOfName } from '../secrets/secret-names';
import { explainAmbiguity } from '../sources/dotenv/ambiguities';
import { valuesBehind, type ResolvedValue } from '../sources/resolved-value';
import { placeOf, type RawValue } from '../sources/source';
import { convert } from '../variables/convert';
import type { VariableResult } from '../variables/evaluate';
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

/** The string that the app gets for a variable that is set, or else ''. A type or a transform may have cleaned it. */
function stringValue(result: VariableResult): string {
  return result.status === 'set' && isString(result.value) ? result.value : '';
}

/** Whether a variable was meant to hold a secret. Its value may be the very mistake, so that has no say. */
export function meantSecrecy({ name, spec, value }: VariableResult, key = name): Secrecy {
  const isScalar = spec.type.isScalar || typeof value === 'number' || typeof value === 'boolean';
  return isScalar && !spec.isSecret ? 'no' : secrecyOf({ name: key, spec });
}

/** A message that starts with the variable's place and name. */
export function about({ name, resolved }: VariableResult, problem: string): string {
  return `${resolved ? `${placeOf(resolved.raw)}: ` : ''}${name} ${problem}`;
}

/** A line that goes on in the next is surely cut short only if it is a secret's. */
export function explainLine(raw: RawValue, isSecret = false): Diagnostic | undefined {
  if (raw.kind !== 'assignment' || !raw.ambiguity) return undefined;
  const { name, ambiguity } = raw;
  return finding(
    ambiguity,
    `${placeOf(raw)}: ${name} ${explainAmbiguity(ambiguity)}`,
    ambiguity !== 'wrapped' || isSecret,
  );
}

/** Another tool would read the variable's line differently, or the line that decides a name which it refers to. */
export function ambiguousLine(result: VariableResult, _plan: Plan, { lookup }: Inputs): Diagnostic | undefined {
  const { resolved } = result;
  if (resolved?.raw.kind !== 'assignment' || !(resolved.raw.ambiguity ?? resolved.references)) return undefined;
  const deciding = Array.from(lookup.referenced.values(), ({ raw }) => raw);
  const lines = valuesBehind(resolved).map(({ raw }) => raw);
  return lines
    .filter((line) => line === resolved.raw || deciding.includes(line))
    .map((line) => explainLine(line, meantSecrecy(result) === 'sure'))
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

const IF_MEANT = 'If it is meant as it is, declare it verbatim().';

/** `$(NAME)` as the whole value, or with a name such as DB_HOST inside it. Kubernetes leaves one that it cannot expand. */
const UNEXPANDED = /^\$\([A-Za-z_][\w.-]*\)$|\$\([A-Z][A-Z\d]*_[A-Z\d_]*\)/;

/** A program may resolve other references itself, so for those start-up looks only at secrets. */
export function unresolvedReference(result: VariableResult): string | undefined {
  const message = unresolvedValue(result);
  if (message && isMasked(result)) return message;
  const raw = result.resolved?.raw;
  const isLiteral = raw?.kind === 'assignment' && raw.quote === "'";
  if (isLiteral || !UNEXPANDED.test(stringValue(result).trim())) return undefined;
  return about(
    result,
    `holds a $(NAME) that nothing has expanded. Kubernetes expands only a name that is set above it, and a .env file only \${NAME}. ${IF_MEANT}`,
  );
}

/** Whether a value may have kept a comment, since no parser of ours has read the line that it came from. */
function mayKeepComment(result: VariableResult): boolean {
  return result.resolved?.raw.kind === 'text' && !result.spec.type.takesQuotes;
}

export function leftoverComment(result: VariableResult): string | undefined {
  return mayKeepComment(result) && hasComment(acceptedText(result)) ? about(result, COMMENT_ADVICE) : undefined;
}

export function possibleComment(result: VariableResult): Diagnostic | undefined {
  const isPossible = mayKeepComment(result) && mayHaveComment(acceptedText(result));
  return isPossible ? warning('possible-comment', about(result, COMMENT_ADVICE)) : undefined;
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

/** Whether a transform would have given another string or flag, had its text been trimmed. */
function isChangedBySpace({ spec, value }: VariableResult, text: string): boolean {
  const mended = spec.steps.length && text !== text.trim() ? convert(spec, text.trim()) : value;
  return (isString(mended) || typeof mended === 'boolean') && mended !== value;
}

/**
 * Looks for damage in the string that the app gets, or that has swayed a transform. A secret that has become something
 * else, such as bytes, may have it too, but that is a guess.
 */
function damage(
  result: VariableResult,
  code: string,
  isDamaged: (text: string) => boolean,
  problem: string,
): Diagnostic | undefined {
  const { spec, value } = result;
  const isSwayed = !!spec.type.keepsSpaces && isChangedBySpace(result, acceptedText(result));
  const isConverted = !isSwayed && !isString(value) && spec.type.keepsSpaces && isMasked(result);
  const text = isSwayed || isConverted ? acceptedText(result) : stringValue(result);
  // A key or a certificate has line ends by its format.
  if (spec.type.takesQuotes || !isDamaged(text) || text.trimEnd().endsWith('-----')) return undefined;
  const ifUsed = isMasked(result)
    ? 'If data has been encrypted or signed with it as it is, keep it and declare it verbatim().'
    : IF_MEANT;
  return finding(code, about(result, `${problem} ${ifUsed}`), !isConverted);
}

/** `'self' 'unsafe-inline'` is two quoted words, and not one value in quotes. */
function isOneQuotedValue(text: string): boolean {
  return isWrappedInQuotes(text) && !/^\s*(["'])[^"']*\1[\s,;]+\S/.test(text);
}

export function quotedString(result: VariableResult): Diagnostic | undefined {
  return damage(result, 'quoted', isOneQuotedValue, 'is wrapped in quotes that are part of its value. Remove them.');
}

export function finalLineEnd(result: VariableResult): Diagnostic | undefined {
  const endsLine = (text: string): boolean => text.endsWith('\n') || text.endsWith('\r');
  return damage(
    result,
    'line-end',
    endsLine,
    'ends in a line end, as after "echo" without -n. Set it again without one.',
  );
}

/** Curly quotes, long dashes and an ellipsis, which editors and dashboards put in place of plain characters. */
const TYPOGRAPHIC = /[\u2010-\u2015\u2018-\u201f\u2026\u2212\u00ab\u00bb]/;

/** The keys of a text that is a JSON object, as a store's whole secret is. */
function jsonKeys(text: string): string[] {
  const json = text.trimStart().startsWith('{') ? attempt((): unknown => JSON.parse(text)) : undefined;
  return isObject(json) ? Object.keys(json) : [];
}

function strayCharacters(result: VariableResult, isSecret: boolean): Diagnostic | undefined {
  const isHidden = (text: string): boolean => hasInvisible(text) || text.includes('\u00a0');
  const isPadded = (text: string): boolean => isSecret && /^[ \t]|[ \t]$/.test(text);
  return (
    damage(
      result,
      'invisible',
      isHidden,
      'holds an invisible character, as text that is copied from a page may. Retype it.',
    ) ?? damage(result, 'space', isPadded, 'has a space at one end. Set it again without one.')
  );
}

/** A secret that was damaged on its way from a document, a dashboard or a store. */
export function pastedSecret(result: VariableResult): Diagnostic | undefined {
  const { name } = result;
  const secrecy = meantSecrecy(result);
  const [isSecret, isSure] = [secrecy !== 'no', secrecy === 'sure'];
  const stray = isMasked(result) && strayCharacters(result, isSecret);
  if (stray) return { ...stray, isSure: stray.isSure && isSure };
  const text = stringValue(result);
  const secrets = isSecret ? [text] : credentialsIn(text);
  const keys = secrets.includes(text) ? jsonKeys(text) : [];
  const hasOwnName = keys.some((key) => fold(key) === fold(name));
  if (hasOwnName || keys.some((key) => signOfName(key) !== 'none' && fold(name).endsWith(fold(key)))) {
    const problem = `holds a whole JSON secret that has it as a field. Have the platform inject just that field. ${IF_MEANT}`;
    return finding('pasted', about(result, problem), hasOwnName && isSure);
  }
  if (!secrets.some((secret) => TYPOGRAPHIC.test(secret))) return undefined;
  const problem =
    'has a curly quote, a long dash or an ellipsis, as text from a document or a dashboard may. Copy it again from its source.';
  return warning('pasted', about(result, problem));
}

/** A blank in the process counts as unset, and does not uncover a weaker source. Images and charts leave such blanks. */
export function hidingBlank(result: VariableResult, _plan: Plan, inputs: Inputs): Diagnostic | undefined {
  const { name, spec, resolved } = result;
  const kind = resolved?.text.trim() ? undefined : resolved?.raw.kind;
  if ((kind !== 'text' && kind !== 'secret') || spec.allowsEmpty || spec.role || inputs.isFromTest) return undefined;
  const hidden = inputs.lookup.candidatesOf(name).find(({ raw }) => raw.kind === 'mounted' || raw.text.trim())?.raw;
  const ifMeant = spec.type.isText ? 'declare it allowEmpty()' : 'remove the hidden value';
  const problem =
    hidden && `is blank, which hides its value in ${placeOf(hidden)}. Unset the blank, or ${ifMeant} if it is meant.`;
  // Images and charts leave blanks by themselves, but one in a store may be meant.
  if (problem) return finding('hiding-blank', about(result, problem), kind === 'text');
  if (kind === 'secret' || !inputs.stored.length || meantSecrecy(result) === 'no') return undefined;
  return warning(
    'hiding-blank',
    about(result, 'is blank, so no secret store was asked for it. Unset it there, unless that is meant.'),
  );
}

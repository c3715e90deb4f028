import { isDeepStrictEqual } from 'node:util';
import type { SettingOptions } from '../../core/classes/class-info';
import { maskValue } from '../../core/reporting/redact';
import { MASK, redactCredentials, type Redact } from '../../core/secrets/credentials';
import { isMasked } from '../../core/secrets/secrecy';
import { convert, convertUnset, defaultText } from '../../core/variables/convert';
import { isRefusal, isSafeToEcho, type Spec, type Step } from '../../core/variables/spec';
import type { MemberSyntax } from '../syntax/member-syntax';
import { redactInCode } from '../syntax/secrets-in-code';
import { toJson } from '../terminal/print';
import type { Member } from './members';

const MAX_SOURCE_LENGTH = 100;
const HIDDEN_DEFAULT = 'has a default';

/** A setting's source, safe to print. */
export function wholeSourceText(member: MemberSyntax & SettingOptions, redact: Redact): string {
  if (member.isGuard) return 'not implemented';
  return member.secret ? MASK : redactInCode(member, redact) || 'undefined';
}

export function shortened(text: string): string {
  return text.length > MAX_SOURCE_LENGTH ? `${text.slice(0, MAX_SOURCE_LENGTH - 3)}...` : text;
}

/** A setting's source, short and safe to print. */
export function sourceText(member: MemberSyntax & SettingOptions, redact: Redact): string {
  return shortened(wholeSourceText(member, redact));
}

export function settingLabel({ name, kind }: Member): string {
  return kind === 'method' ? `${name}()` : name;
}

/** The declaration with what its schema, if it has one, does for an unset variable, as a modifier would say it. */
export function withUnsetFacts(spec: Spec): Spec {
  if (spec.fallback || !spec.type.whenUnset) return spec;
  const value = convertUnset(spec);
  if (isRefusal(value)) return spec;
  if (value === undefined) return { ...spec, isOptional: true };
  // The schema's output has a text only if the schema reads that back as the same.
  const text = [defaultText({ ...spec, fallback: { value, step: 0 } }), `${value}`, toJson(value)].find(
    (candidate) => candidate !== undefined && isDeepStrictEqual(convert(spec, candidate), value),
  );
  return { ...spec, type: { ...spec.type, format: () => text }, fallback: { value, step: 0 } };
}

export function isRequired({ isOptional, fallback }: Spec): boolean {
  return !isOptional && !fallback;
}

/** A default's text, unless any part of it looks secret. */
export function publicDefault(name: string, spec: Spec): string | undefined {
  const value = spec.fallback?.value;
  return isMasked({ name, spec }) || toJson([maskValue(value, redactCredentials)]).includes(MASK)
    ? undefined
    : defaultText(spec);
}

function defaultLabel(name: string, spec: Spec): string {
  const { value } = spec.fallback!;
  const isPlainScalar = /^(?:number|boolean)$/.test(typeof value) && !isMasked({ name, spec });
  const text = publicDefault(name, spec) ?? (isPlainScalar ? String(value) : undefined);
  return text === undefined ? HIDDEN_DEFAULT : `default ${text || '""'}`;
}

export function needText(name: string, spec: Spec): string {
  if (spec.fallback) return defaultLabel(name, spec);
  if (spec.requiredWhen) return 'sometimes required';
  return spec.isOptional ? 'optional' : 'required';
}

function stepText(step: Step, isSecret: boolean): string {
  if (step.kind === 'transform') return 'transformed';
  return isSecret ? 'checked' : `check: ${step.message}`;
}

/** One phrase about a declaration. The kinds are those that a comparison treats apart. */
export interface Fact {
  readonly kind: 'required' | 'default' | 'former-names' | 'other';
  readonly text: string;
}

/** A declaration in words. */
export function declarationFacts(name: string, spec: Spec): Fact[] {
  const plain = (...texts: (string | false | undefined)[]): Fact[] =>
    texts.flatMap((text) => (text ? { kind: 'other', text } : []));
  if (spec.role) return plain(spec.role);
  const whole = withUnsetFacts(spec);
  return [
    ...plain(spec.type.expected),
    { kind: whole.fallback ? 'default' : isRequired(whole) ? 'required' : 'other', text: needText(name, whole) },
    ...plain(
      spec.isSecret && 'secret',
      spec.isPublic && 'public',
      spec.allowsEmpty && 'may be empty',
      spec.isVerbatim && 'verbatim',
      spec.isExported && 'exported',
      spec.deprecation !== undefined && 'deprecated',
      spec.groups && `group ${spec.groups.join(' or ')}`,
    ),
    ...(spec.formerNames ? [{ kind: 'former-names', text: `formerly ${spec.formerNames.join(' or ')}` } as const] : []),
    ...plain(
      ...spec.steps.filter(({ kind }) => kind !== 'bound').map((step) => stepText(step, isMasked({ name, spec }))),
    ),
  ];
}

/** Joins the phrases. With `hidesDefault`, they only say that there is one. */
export function inWords(facts: readonly Fact[], hidesDefault = false): string {
  return facts.map(({ kind, text }) => (hidesDefault && kind === 'default' ? HIDDEN_DEFAULT : text)).join('; ');
}

/** Whether a variable's raw text may be printed. Text that its type refuses may hold a password that masking would miss. */
export function isSafeToPrint(spec: Spec, text: string): boolean {
  const withoutReferences = text.replace(/\$\{[^}]*\}/g, '0');
  return isSafeToEcho(spec) || !text.trim() || !isRefusal(convert({ ...spec, steps: [] }, withoutReferences));
}

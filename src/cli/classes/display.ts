import { isDeepStrictEqual } from 'node:util';
import type { SettingOptions } from '../../environment/classes/class-info';
import { hideInUrls } from '../../secrets/credentials';
import { MASK, type Hide } from '../../secrets/mask';
import { maskValue } from '../../secrets/mask-value';
import { isHidden } from '../../secrets/secrecy';
import { hideInCode } from '../../secrets/source-code';
import { convert, convertUnset, defaultText } from '../../variables/convert';
import { isRefusal } from '../../variables/refusal';
import type { Spec, Step } from '../../variables/spec';
import { toJson } from '../output/terminal';
import type { MemberSyntax } from './member-syntax';
import type { Member } from './members';

const MAX_SOURCE_LENGTH = 100;

/** A setting's source, short and safe to print. */
export function sourceText(member: MemberSyntax & SettingOptions, hide: Hide): string {
  if (member.isGuard) return 'not implemented';
  if (member.secret) return MASK;
  const source = hideInCode(member, hide);
  return source.length > MAX_SOURCE_LENGTH ? `${source.slice(0, MAX_SOURCE_LENGTH - 3)}...` : source || 'undefined';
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
  return isHidden({ name, spec }) || toJson([maskValue(value, hideInUrls)]).includes(MASK)
    ? undefined
    : defaultText(spec);
}

function defaultLabel(name: string, spec: Spec): string {
  const { value } = spec.fallback!;
  const isPlainScalar = /^(?:number|boolean)$/.test(typeof value) && !isHidden({ name, spec });
  const text = publicDefault(name, spec) ?? (isPlainScalar ? String(value) : undefined);
  return text === undefined ? 'has a default' : `default ${text || '""'}`;
}

function needText(name: string, spec: Spec): string {
  if (spec.fallback) return defaultLabel(name, spec);
  if (spec.requiredWhen) return 'sometimes required';
  return spec.isOptional ? 'optional' : 'required';
}

function stepText(step: Step, isSecret: boolean): string {
  if (step.kind === 'transform') return 'transformed';
  return isSecret ? 'checked' : `check: ${step.message}`;
}

/** A declaration in words. */
export function declarationText(name: string, spec: Spec): string {
  if (spec.role) return spec.role;
  return [
    spec.type.expected,
    needText(name, withUnsetFacts(spec)),
    spec.isSecret && 'secret',
    spec.isPublic && 'public',
    spec.allowsEmpty && 'may be empty',
    spec.isExported && 'exported',
    spec.deprecation !== undefined && 'deprecated',
    spec.groups && `group ${spec.groups.join(' or ')}`,
    spec.formerNames && `formerly ${spec.formerNames.join(' or ')}`,
    ...spec.steps.filter(({ kind }) => kind !== 'bound').map((step) => stepText(step, isHidden({ name, spec }))),
  ]
    .filter(Boolean)
    .join('; ');
}

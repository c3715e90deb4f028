import { hideInUrls, MASK, maskValue, type Hide } from '../../secrets/hide';
import { looksSecret } from '../../secrets/names';
import { isHidden } from '../../variables/secrets';
import { defaultText, type Spec } from '../../variables/spec';
import { toJson } from '../output/terminal';
import type { Member } from './members';

const MAX_SOURCE_LENGTH = 100;

/** A setting's source, short and safe to print. */
export function sourceText(member: Member, hide: Hide): string {
  if (member.isGuard) return 'not implemented';
  if (member.secret) return MASK;
  const isSensitive = looksSecret(member.name);
  // A literal is masked if the setting, or the key or variable before it, is named like a secret.
  const source = hide(member.source).replace(
    /(?:\b(\w+)(['"]?\s*(?::|=|\?\?|\|\|)\s*))?(['"`])(?:\\.|(?!\3)[^\\])*\3/g,
    (literal, key = '', between = '') =>
      isSensitive || looksSecret(key as string) ? `${key}${between}${MASK}` : literal,
  );
  return source.length > MAX_SOURCE_LENGTH ? `${source.slice(0, MAX_SOURCE_LENGTH - 3)}...` : source || 'undefined';
}

export function settingLabel({ name, kind }: Member): string {
  return kind === 'method' ? `${name}()` : name;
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

/** A declaration in words. */
export function declarationText(name: string, spec: Spec): string {
  if (spec.role) return spec.role;
  const need = spec.fallback
    ? defaultLabel(name, spec)
    : spec.requiredWhen
      ? 'sometimes required'
      : spec.isOptional
        ? 'optional'
        : 'required';
  return [
    spec.type.expected,
    need,
    spec.isSecret && 'secret',
    spec.allowsEmpty && 'may be empty',
    spec.isExported && 'exported',
    spec.deprecation !== undefined && 'deprecated',
    spec.groups && `group ${spec.groups.join(' or ')}`,
    ...spec.steps.map(({ message }) =>
      message === undefined ? 'transformed' : isHidden({ name, spec }) ? 'checked' : `check: ${message}`,
    ),
  ]
    .filter(Boolean)
    .join('; ');
}

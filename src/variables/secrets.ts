import { hideInUrls, MASK, maskValue, type Hide } from '../secrets/hide';
import { looksSecret } from '../secrets/names';
import type { Evaluation, Outcome } from './evaluate';
import { defaultText } from './spec';

/** Declared secret, named like one, or read from a secret's file. */
export function isHidden({ name, spec, reading }: Pick<Outcome, 'name' | 'spec' | 'reading'>): boolean {
  return !!(spec.isSecret || reading?.isFromFile || reading?.definition.isSecret) || looksSecret(name);
}

/** A variable's value as it may be printed. */
export function shownValue(outcome: Outcome, hide: Hide): unknown {
  const { value } = outcome;
  if (value !== undefined && isHidden(outcome)) return MASK;
  return typeof value === 'number' ? value : maskValue(value, hide);
}

/** Every text that output must not show. */
export function secretsOf({ outcomes, lookup, specs }: Evaluation): string[] {
  const secrets: string[] = [];
  const keep = (text: string): string => {
    secrets.push(text);
    return text;
  };
  for (const outcome of outcomes) {
    const text = outcome.reading?.text || defaultText(outcome.spec) || '';
    // USE_TOKEN=true or TOKEN_TTL=60 is masked as a variable, but must not mask every other true and 60.
    if (!outcome.spec.isSecret && outcome.spec.type.isScalar && (text.length < 4 || typeof outcome.value === 'boolean'))
      continue;
    // The parsed value too: code passes on one item of a list, or one field of some JSON.
    if (isHidden(outcome)) maskValue([text, outcome.value], keep);
    else hideInUrls(text, keep);
  }
  lookup.referenced.forEach(
    ({ text, isFromFile }, name) => (isFromFile || specs.get(name)?.isSecret || looksSecret(name)) && keep(text),
  );
  return secrets;
}

import type { Plan } from '../plan/plan';
import type { Resolution } from '../plan/resolution';
import { credentialsIn, MASK, type Redact } from '../secrets/credentials';
import { isMasked, isSearchable, processSecrets, type VariableLike, type VariableValue } from '../secrets/secrecy';
import type { Lookup } from '../sources/lookup';
import { defaultText } from '../variables/convert';
import type { VariableResult } from '../variables/evaluate';
import type { Specs } from '../variables/spec';
import { maskValue, textsIn } from './redact';

/** The parts of a resolution that contain its values. */
export interface ResolutionValues {
  readonly results: readonly Pick<VariableResult, 'name' | 'spec' | 'value' | 'resolved'>[];
  readonly inputs: { readonly lookup: Pick<Lookup, 'referenced'> };
  readonly plan: Pick<Plan, 'specs'>;
}

/** The text in `${NAME:-text}` stands for NAME, and so is as secret as NAME is. */
function fallbacksIn(line: string, specs: Specs): VariableValue[] {
  const found = line.includes('${') ? [...line.matchAll(/\$\{([\w.]+):?-([^${}]+)(?=[$}])/g)] : [];
  return found.map(([, name = '', text = '']) => ({ name, spec: specs.get(name), text, value: text, isScalar: false }));
}

/** Every value that a resolution has read: those of its variables, and what their references pulled in. */
export function resolvedValues({ results, inputs: { lookup }, plan }: ResolutionValues): VariableValue[] {
  const declared = results.map(({ name, spec, resolved, value }) => {
    const text = resolved?.text || defaultText(spec) || '';
    return { name, spec, resolved, text, value, isScalar: !!spec.type.isScalar };
  });
  const referenced = Array.from(lookup.referenced, ([name, resolved]) => {
    return { name, spec: plan.specs.get(name), resolved, text: resolved.text, value: undefined, isScalar: false };
  });
  const lines = [...declared, ...referenced].flatMap(({ resolved }) =>
    resolved?.raw.kind === 'assignment' ? resolved.raw.text : [],
  );
  return [...declared, ...referenced, ...lines.flatMap((line) => fallbacksIn(line, plan.specs))];
}

/** The strings of one variable that must not turn up anywhere else. */
export function secretsIn(variable: VariableValue, parts: 'values' | 'keys and values' = 'keys and values'): string[] {
  const { spec, text, value, isScalar } = variable;
  // USE_TOKEN=true or TOKEN_TTL=60 is masked as a variable, but must not mask every other true and 60.
  const isCommonplace = isScalar && (text.length < 4 || typeof value === 'boolean');
  if (isCommonplace && !spec?.isSecret) return [];
  // The parsed value too: code passes on one item of a list, or one field of some JSON.
  if (isMasked(variable)) return textsIn([text, value], parts);
  return spec?.isPublic ? [] : credentialsIn(text);
}

/** A variable's value as it may be printed. */
export function shownValue(variable: VariableLike, redact: Redact): unknown {
  const { value } = variable;
  if (value !== undefined && isMasked(variable)) return MASK;
  return typeof value === 'number' ? value : maskValue(value, redact);
}

/** The strings of one variable that logs and files are searched for. */
export function searchableSecrets(variable: VariableValue): string[] {
  return secretsIn(variable, 'values').filter((secret) => isSearchable(secret, variable));
}

export function secretTexts(values: readonly VariableValue[]): string[] {
  return values.flatMap((variable) => secretsIn(variable));
}

/** Every string of a resolution that output must not show. */
export function secretsOf(resolution: Resolution): string[] {
  return secretTexts(resolvedValues(resolution));
}

/** The secrets in the lines of a resolution's files, also those that lose or that nothing declares. */
export function secretsInFiles({ inputs, plan }: Resolution): string[] {
  const values: VariableValue[] = [];
  for (const file of inputs.sources.filter(({ kind }) => kind === 'env-file')) {
    for (const name of file.names()) {
      for (let line = file.get(name); line?.kind === 'assignment'; line = line.previous) {
        const { text } = line;
        values.push(
          { name, spec: plan.specs.get(name), text, value: text, isScalar: false },
          ...fallbacksIn(text, plan.specs),
        );
      }
    }
  }
  return values.filter(({ text }) => !text.includes('${')).flatMap(searchableSecrets);
}

/** The secrets of these resolutions and of the process, for output that may show what app code has read for itself. */
export function knownSecrets(...resolutions: Resolution[]): string[] {
  const isPublic = (name: string): boolean => resolutions.some(({ plan }) => plan.specs.get(name)?.isPublic);
  const others = processSecrets().filter(({ name }) => !isPublic(name));
  return [...resolutions.flatMap(secretsOf), ...resolutions.flatMap(secretsInFiles), ...others.map(({ text }) => text)];
}

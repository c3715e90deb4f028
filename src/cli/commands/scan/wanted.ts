import { disk } from '../../../core/base/platform';
import { declarationsOf } from '../../../core/checks/deployed';
import type { Resolution } from '../../../core/plan/resolution';
import { allForms } from '../../../core/reporting/secret-search';
import { resolvedValues, searchableSecrets } from '../../../core/reporting/secret-values';
import { isPlaceholder, passwordsIn } from '../../../core/secrets/placeholder';
import { isForBrowsers, type VariableValue } from '../../../core/secrets/secrecy';
import { readEnvFile } from '../../../core/sources/dotenv/file';
import type { Assignment } from '../../../core/sources/source';
import { writtenDefault } from '../../../core/variables/convert';

/** What the sources say of each variable, though a stronger one hides it or its group is off. */
function unusedValues({ results, inputs: { lookup } }: Resolution): VariableValue[] {
  return results.flatMap(({ name, spec, resolved: used }) =>
    lookup.candidatesOf(name).flatMap(({ key, raw }) => {
      if (raw.kind === 'mounted' || key.role === 'file') return [];
      const { text } = raw;
      const isLiteral = !/\$\{|^encrypted:|^ENC\[/.test(text);
      const resolved = { text, isSecret: raw.kind === 'secret' };
      const variable = { name, spec, resolved, text, value: undefined, isScalar: !!spec.type.isScalar };
      return isLiteral && text !== used?.text ? [variable] : [];
    }),
  );
}

/** Every default and example in the classes, and the passwords in them. Whoever wrote one there meant it to be seen. */
function textsInCode({ plan }: Resolution): string[] {
  const specs = [...plan.specs.keys()].flatMap((name) => declarationsOf(name, plan));
  const texts = specs.flatMap((spec) => [writtenDefault(spec) ?? [], spec.example ?? []].flat());
  return [...texts, ...texts.flatMap(passwordsIn)];
}

/** The variable behind each form of each secret. What the code or a placeholder says is no secret to lose. */
export function wantedForms(resolutions: readonly Resolution[]): Map<string, string> {
  const forms = new Map<string, string>();
  const inCode = new Set(resolutions.flatMap(textsInCode));
  for (const variable of resolutions.flatMap((resolution) => [
    ...resolvedValues(resolution),
    ...unusedValues(resolution),
  ])) {
    const { name, text, resolved } = variable;
    const isKnown = (secret: string): boolean => inCode.has(secret) || isPlaceholder(secret, name);
    const passwords = passwordsIn(text);
    if (!resolved?.text || isKnown(text) || isForBrowsers(variable) || (passwords.length && passwords.every(isKnown)))
      continue;
    for (const form of allForms(searchableSecrets(variable).filter((secret) => !isKnown(secret))))
      if (!forms.has(form)) forms.set(form, name);
  }
  return forms;
}

/** The same for dotenvx's private keys in these files. One of them opens every secret of a committed file. */
export function privateKeyForms(keyFiles: Iterable<string>): [form: string, name: string][] {
  const files = Array.from(keyFiles, (path) => readEnvFile(disk!, path));
  const lines = files.flatMap((file) => Array.from(file.names(), (name) => file.get(name) as Assignment));
  return lines.flatMap(({ name, text }) =>
    Array.from(allForms(text.match(/[\da-f]{64}/gi) ?? []), (form): [string, string] => [form, name]),
  );
}

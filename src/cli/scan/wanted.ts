import { disk } from '../../platform';
import { allForms } from '../../secrets/finder';
import { passwordsIn } from '../../secrets/known';
import { isPlaceholder } from '../../secrets/placeholder';
import { isForBrowsers, type HeldValue } from '../../secrets/secrecy';
import { telltales } from '../../secrets/telltales';
import { readEnvFile } from '../../sources/dotenv/env-file';
import type { Assignment } from '../../sources/source';
import { writtenDefault } from '../../variables/convert';
import type { Evaluation } from '../../variables/evaluate';
import { heldValues } from '../../variables/held-values';

/** What the sources say of each variable, though a stronger one hides it or its group is off. */
function unusedValues({ outcomes, lookup }: Evaluation): HeldValue[] {
  return outcomes.flatMap(({ name, spec, reading: used }) =>
    lookup.mentions(name).flatMap((definition) => {
      if (definition.kind === 'mounted' || !lookup.keysOf(name).includes(definition.name)) return [];
      const { text } = definition;
      const isLiteral = !/\$\{|^encrypted:|^ENC\[/.test(text);
      const reading = { text, isSecret: definition.kind === 'secret' };
      const held = { name, spec, reading, text, value: undefined, isScalar: !!spec.type.isScalar };
      return isLiteral && text !== used?.text ? [held] : [];
    }),
  );
}

/** Every default and example in the classes, and the passwords in them. Whoever wrote one there meant it to be seen. */
function textsInCode({ contract }: Evaluation): string[] {
  const specs = [...contract.specs].flatMap(([name, spec]) => [spec, ...(contract.otherSpecs?.(name) ?? [])]);
  const texts = specs.flatMap((spec) => [writtenDefault(spec) ?? [], spec.example ?? []].flat());
  return [...texts, ...texts.flatMap(passwordsIn)];
}

/** The variable behind each form of each secret. What the code or a placeholder says is no secret to lose. */
export function wantedForms(evaluations: readonly Evaluation[]): Map<string, string> {
  const forms = new Map<string, string>();
  const inCode = new Set(evaluations.flatMap(textsInCode));
  for (const held of evaluations.flatMap((evaluation) => [...heldValues(evaluation), ...unusedValues(evaluation)])) {
    const { name, text, reading } = held;
    const isKnown = (secret: string): boolean => inCode.has(secret) || isPlaceholder(secret, name);
    const passwords = passwordsIn(text);
    if (!reading?.text || isKnown(text) || isForBrowsers(held) || (passwords.length && passwords.every(isKnown)))
      continue;
    for (const form of allForms(telltales(held).filter((secret) => !isKnown(secret))))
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

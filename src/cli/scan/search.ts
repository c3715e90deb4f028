import { StringDecoder } from 'node:string_decoder';
import { publishedValues } from '../../environment/doubts/known-secrets';
import { allForms, formFinder } from '../../secrets/finder';
import { isPlaceholder } from '../../secrets/placeholder';
import { passwordsIn } from '../../secrets/known';
import { isForBrowsers, type HeldValue } from '../../secrets/secrecy';
import { telltales } from '../../secrets/telltales';
import type { Evaluation } from '../../variables/evaluate';
import { heldValues } from '../../variables/held-values';

export interface Leak {
  readonly line: number;
  readonly variable: string;
}

export type Chunks = Iterable<Buffer> | AsyncIterable<Buffer>;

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

/** The variable behind each form of each secret. What the code or a placeholder says is no secret to lose. */
export function wantedForms(evaluation: Evaluation): Map<string, string> {
  const forms = new Map<string, string>();
  for (const held of [...heldValues(evaluation), ...unusedValues(evaluation)]) {
    const { name, text, reading, spec } = held;
    const inCode = spec ? publishedValues(name, evaluation.contract).map((published) => published.text) : [];
    if (!reading?.text || inCode.includes(text) || isPlaceholder(text, name) || isForBrowsers(held)) continue;
    const passwords = passwordsIn(text);
    const isKnown = (secret: string): boolean =>
      isPlaceholder(secret, name) || inCode.flatMap(passwordsIn).includes(secret);
    if (passwords.length && passwords.every(isKnown)) continue;
    for (const form of allForms(telltales(held).filter((secret) => !isKnown(secret))))
      if (!forms.has(form)) forms.set(form, name);
  }
  return forms;
}

function countLines(text: string, start: number, end: number): number {
  let count = 0;
  for (let at = text.indexOf('\n', start); at >= 0 && at < end; at = text.indexOf('\n', at + 1)) count++;
  return count;
}

/** Makes the search of one file. It holds a chunk at a time, and enough of the one before for a secret on their border. */
export function leakSearch(forms: ReadonlyMap<string, string>): (chunks: Chunks) => Promise<Leak[]> {
  const find = formFinder(new Set(forms.keys()));
  const overlap = [...forms.keys()].reduce((most, form) => Math.max(most, form.length), 0);

  return async (chunks) => {
    const leaks = new Map<string, Leak>();
    let decoder: StringDecoder | undefined;
    let text = '';
    let firstLine = 1;
    for await (const chunk of chunks) {
      decoder ??= new StringDecoder(chunk[0] === 0xff && chunk[1] === 0xfe ? 'utf16le' : 'utf8');
      const dropped = Math.max(0, text.length - overlap);
      firstLine += countLines(text, 0, dropped);
      text = text.slice(dropped) + decoder.write(chunk);
      let [line, counted] = [firstLine, 0];
      for (const [start, end] of find(text)) {
        line += countLines(text, counted, start);
        counted = start;
        const variable = forms.get(text.slice(start, end))!;
        leaks.set(`${line} ${variable}`, { line, variable });
      }
    }
    return [...leaks.values()];
  };
}

import { basename, dirname } from 'node:path';
import { disk } from '../../../platform';
import { shown } from '../../../project/locate';
import { credentialsIn } from '../../../secrets/credentials';
import { readText } from '../../../sources/dotenv/decode';
import { parseDefinitions } from '../../../sources/dotenv/parse';
import { guessDeclaration } from '../../generate/guess-declaration';

/** A text that the project gives a variable somewhere. */
export interface KnownValue {
  readonly name: string;
  readonly text: string;
  /** The .env file that has it, if one does. */
  readonly file?: string;
}

const LOOSE_ASSIGNMENT = /^\s*(?:export\s+)?([\w.-]+)\s*=\s*(["'`]?)(.*?)\2\s*$/gm;
/** `NAME=x`, `NAME: x`, `"NAME": "x"`, `ENV NAME x`, `${NAME:-x}`, and Kubernetes' name and value. */
const DEPLOYED =
  /(?:\bENV +([A-Z]\w*) +|\b([A-Z][A-Z\d_]*)\\?["']?(?:=|:-|: +| += +|\s+value: +))\\?["']?([^\s"'\\,;&}]*)/g;

export function valuesInEnvFile(file: string): KnownValue[] {
  const content = readText(disk!, file, shown(file));
  const values: KnownValue[] = [];
  try {
    for (const last of parseDefinitions(content).values()) {
      for (let line: typeof last | undefined = last; line; line = line.previous)
        values.push({ name: line.name, text: line.text, file });
    }
    return values;
  } catch {
    // dotenv skips a line that it does not understand, so the others still count.
    return Array.from(content.matchAll(LOOSE_ASSIGNMENT), ([, name, , text]) => ({ name: name!, text: text!, file }));
  }
}

export function valuesInDeployment(content: string): KnownValue[] {
  // A reference only passes on a value from elsewhere.
  return Array.from(content.matchAll(DEPLOYED), ([, docker, name, text]) => ({
    name: (docker ?? name)!,
    text: text!,
  })).filter(({ text }) => !/^[$?{]/.test(text));
}

export function secretsAmong(values: readonly KnownValue[]): string[] {
  return values
    .flatMap(({ name, text, file }) => {
      if (!file || !text.trim()) return [];
      // dotenv ends a bare value at a #.
      return guessDeclaration(name, text).isSecret
        ? [text, text.split('#')[0]!, ...credentialsIn(text)]
        : credentialsIn(text);
    })
    .filter(Boolean);
}

const SAMPLE = /example|sample|template|\.dist$|\.defaults?$/i;

export function isSample(file: string): boolean {
  return SAMPLE.test(basename(file));
}

export function findSample(envFiles: readonly string[], root: string): string | undefined {
  return envFiles.filter((file) => dirname(file) === root && isSample(file)).sort((a, b) => a.length - b.length)[0];
}

import { basename, dirname } from 'node:path';
import { disk } from '../../../core/base/platform';
import { codeOf } from '../../../core/base/thrown';
import { redactor } from '../../../core/reporting/redact';
import { credentialsIn } from '../../../core/secrets/credentials';
import { readText } from '../../../core/sources/dotenv/file';
import { parseAssignments } from '../../../core/sources/dotenv/parse';
import { shown } from '../../../project/locate';
import { readTexts, type SideFiles } from '../../files/side-files';
import { holdsSecret } from './guess-secret';
import { readSample } from './read-sample';

/** A text that the project gives a variable somewhere. */
export interface KnownValue {
  readonly name: string;
  readonly text: string;
  /** The .env file that has it, if one does. */
  readonly file?: string;
  /** It is a blank in a sample file, which only shows where a value goes. */
  readonly isGap?: boolean;
}

const LOOSE_ASSIGNMENT = /^\s*(?:export\s+)?([\w.-]+)\s*=\s*(["'`]?)(.*?)\2\s*$/gm;
const NAME = String.raw`\b([A-Z][A-Z\d_]*)`;
/** A quote may be escaped, as in a script of package.json. */
const QUOTE = String.raw`\\?["']?`;
const SEPARATORS = {
  shell: '=',
  fallback: ':-',
  yaml: ': +',
  json: `:(?=["'])`,
  toml: ' += +',
  kubernetes: String.raw`,?\s+value: +`,
};
const DOCKERFILE_NAME = String.raw`\bENV +([A-Z]\w*) +`;
/** A name in a script or a deployment's file, up to the start of its value. */
const DEPLOYED_NAME = `(?:${DOCKERFILE_NAME}|${NAME}${QUOTE}(?:${Object.values(SEPARATORS).join('|')}))${QUOTE}`;
const WORD = String.raw`[^\s"'\\,;&}]`;
/** A comma goes on to the next item of a list, unless another variable follows it. */
const DEPLOYED = new RegExp(`${DEPLOYED_NAME}(${WORD}*(?:, ?(?!\\w+(?:=|: ))${WORD}+)*)`, 'g');

function valuesInEnvFile(file: string): KnownValue[] {
  const content = readText(disk!, file, shown(file));
  const values: KnownValue[] = [];
  try {
    for (const last of parseAssignments(content).values()) {
      for (let line: typeof last | undefined = last; line; line = line.previous)
        values.push({ name: line.name, text: line.text, file });
    }
    return values;
  } catch {
    // dotenv skips a line that it does not understand, so the others still count.
    return Array.from(content.matchAll(LOOSE_ASSIGNMENT), ([, name, , text]) => ({ name: name!, text: text!, file }));
  }
}

/** `${NAME:-fallback}`, as Compose and shells write it. */
const WITH_FALLBACK = /\$\{\w+:?-([^}]*)\}/g;
/** An item of Kubernetes' `env` that has its value before its name. */
const VALUE_FIRST = /(?<=[-{] *)(value: .*?),?\s+(name: +["']?\w+["']?)/g;

function valuesInDeployment(written: string): KnownValue[] {
  const content = written.replace(VALUE_FIRST, '$2 $1 ');
  // A reference passes on its fallback, or else a value from elsewhere.
  const readings = new Set([content, content.replace(WITH_FALLBACK, '$1')]);
  return [...readings]
    .flatMap((reading) => [...reading.matchAll(DEPLOYED)])
    .map(([, docker, name, text]) => ({ name: (docker ?? name)!, text: text! }))
    .filter(({ text }) => !/^[$?{]/.test(text));
}

export function knownValues({ envFiles, deployment }: SideFiles, sample: string | undefined): KnownValue[] {
  const files = new Set([...(sample ? [sample] : []), ...envFiles]);
  const isGap = ({ file, text }: KnownValue): boolean => !text && (file === sample || isSample(file!));
  return [
    ...[...files].flatMap(valuesInEnvFile).map((value) => ({ ...value, isGap: isGap(value) })),
    ...readTexts(deployment).flatMap(valuesInDeployment),
  ];
}

/** The texts that the project runs with. */
export function textsOf(values: readonly KnownValue[]): string[] {
  return values.filter(({ isGap }) => !isGap).map(({ text }) => text);
}

/** What the sample's comments say of each name. */
export function descriptionsIn(sample: string | undefined, secrets: readonly string[]): Map<string, string> {
  const redact = redactor(secrets);
  try {
    const described = sample ? readSample(sample).filter(({ description }) => redact(description) === description) : [];
    return new Map(described.map(({ name, description }) => [name, description]));
  } catch (error) {
    // A sample that only dotenv can parse still gives its values, but no descriptions.
    if (codeOf(error) === 'OBJENV_ENV_FILE') return new Map();
    throw error;
  }
}

export function secretsAmong(values: readonly KnownValue[]): string[] {
  return values
    .flatMap(({ name, text, file }) => {
      if (!file || !text.trim()) return [];
      // dotenv ends a bare value at a #.
      return holdsSecret(name, text) ? [text, text.split('#')[0]!, ...credentialsIn(text)] : credentialsIn(text);
    })
    .filter(Boolean);
}

const SAMPLE = /example|sample|template|[._-]dist$/i;

export function isSample(file: string): boolean {
  return SAMPLE.test(basename(file));
}

export function findSample(envFiles: readonly string[], root: string): string | undefined {
  return envFiles.filter((file) => dirname(file) === root && isSample(file)).sort((a, b) => a.length - b.length)[0];
}

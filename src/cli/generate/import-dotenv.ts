import { resolve } from 'node:path';
import { RESERVED_NAMES } from '../../classes/class-info';
import { disk } from '../../platform';
import { startFolder } from '../../project/locate';
import { redactor } from '../../reporting/redact';
import { readText } from '../../sources/dotenv/file';
import { parseAssignments } from '../../sources/dotenv/parse';
import { isSteeringVariable } from '../../sources/steering';
import { guessDeclaration, holdsSecret, propertyAccess, propertyKey } from './guess-declaration';
import { withoutHeading } from './headings';
import { isTypeScript, stringLiteral, type Style } from './style';

export interface ImportedVariable {
  readonly name: string;
  readonly sample: string;
  readonly description: string;
  readonly isOptional: boolean;
}

const COMMENTED_OUT = /^#+\s*(?:export\s+)?([A-Z][A-Z\d_]*)\s*=(.*)/;

/** Comments can hold secrets too: an old value, or a note of the real one. */
export function isSafeComment(comment: string): boolean {
  // One that is too long to search quickly is not copied.
  return (
    comment.length <= 500 &&
    !/=|:\/\/\S*[@?]|(?=\S*\d)(?=\S*[a-z])\S{8,}|\b(?:password|secret|token|key)\b\s*(?::|is\b|was\b)/i.test(comment)
  );
}

/** A sentence ends at a full stop, or at the end of a line if the next one starts with a capitalised word. */
function firstSentence(lines: readonly string[]): string {
  const [sentence] = lines.join('\n').split(/(?<=[.!?])(?<!\b(?:e\.g|i\.e|etc|vs)\.)\s|\n(?=[A-Z][a-z])/);
  return sentence!.replaceAll('\n', ' ');
}

export function readExample(file: string): ImportedVariable[] {
  const text = readText(disk!, resolve(startFolder, file), file);
  const lines = text.split(/\r\n?|\n/).map((line) => line.trim());
  const definitions = parseAssignments(text, file);
  const found = Array.from(definitions.values(), ({ name, text: sample, line }) => ({
    name,
    sample,
    at: line! - 1,
    isOptional: false,
  }));
  const inValues = new Set(found.flatMap(({ sample, at }) => sample.split('\n').map((_, offset) => at + offset)));
  const seen = new Set(definitions.keys());
  lines.forEach((line, at) => {
    const [, name, sample] = COMMENTED_OUT.exec(line) ?? [];
    if (!name || seen.has(name) || inValues.has(at)) return;
    seen.add(name);
    found.push({ name, sample: sample!.trim().replace(/^(["'])(.*)\1$/, '$2'), at, isOptional: true });
  });

  const redact = redactor(found.flatMap(({ name, sample }) => (holdsSecret(name, sample) ? [sample] : [])));
  const namesByLine = new Map(found.map(({ name, at }) => [at, name]));
  const commentAbove = (name: string, at: number): string[] => {
    const comments: string[] = [];
    for (
      let above = at - 1;
      lines[above]?.startsWith('#') && !COMMENTED_OUT.test(lines[above]!) && !inValues.has(above);
      above--
    )
      comments.unshift(lines[above]!);
    return withoutHeading(comments, name, namesByLine.get(at + 1))
      .map((comment) => comment.replace(/^#+\s*/, ''))
      .filter((comment) => /\p{L}/u.test(comment) && isSafeComment(comment) && redact(comment) === comment);
  };
  return found
    .filter(({ name }) => !isSteeringVariable(name))
    .sort((a, b) => a.at - b.at)
    .map(({ at, ...variable }) => {
      const comments = commentAbove(variable.name, at);
      return {
        ...variable,
        description: firstSentence(comments),
        isOptional: variable.isOptional || /^\W*optional\b|\(optional\)/i.test(comments.join(' ')),
      };
    });
}

/** A method's name in camel case, which is then taken too. */
function settingName(variable: string, taken: Set<string>): string {
  const words = variable
    .replace(/([a-z])([A-Z])/g, '$1_$2')
    .toLowerCase()
    .split(/[^a-z\d]+/)
    .filter(Boolean);
  let name = words
    .map((word, index) => (index ? word[0]!.toUpperCase() + word.slice(1) : word))
    .join('')
    .replace(/^(?=\d|$)/, 'setting');
  while (taken.has(name) || name in Object.prototype) name += 'Setting';
  taken.add(name);
  return name;
}

/** Adds a declaration and a setting to the AppEnvironment template for each variable. */
function withDeclarations(template: string, variables: readonly ImportedVariable[], style: Style): string {
  const taken = new Set([...RESERVED_NAMES, 'then', 'port', 'remoteTimeoutSeconds', 'uploadBucket']);
  const declarations: string[] = [];
  const settings: string[] = [];
  let code = template;
  for (const { name, sample, description, isOptional } of variables) {
    const guess = guessDeclaration({ name, values: [sample], isOptional, description });
    if (name === 'PORT') {
      // The template has it already, with a setting.
      if (/^\d{1,5}$/.test(sample) && +sample < 65536) code = code.replace('default(3000)', `default(${+sample})`);
      if (description) code = code.replace(/\.describe\(.*\)/, () => `.describe(${stringLiteral(description)})`);
      continue;
    }
    // A text may be a secret that nothing marks as one.
    const isSafe = guess.valueType === 'number' || guess.valueType === 'boolean';
    const example = isSafe && sample ? `.example(${stringLiteral(sample)})` : '';
    declarations.push(`  ${propertyKey(name)}: ${guess.code}${example},\n`);
    const returnType = isTypeScript(style) ? `: ${guess.valueType}${isOptional ? ' | undefined' : ''}` : '';
    settings.push(
      `  ${settingName(name, taken)}()${returnType} {\n    return this.vars${propertyAccess(name)};\n  }\n\n`,
    );
  }
  return code.replace(/^\}\) \{\n/m, (opening) => declarations.join('') + opening + settings.join(''));
}

/** A parent class's template, adapted to the variables of a .env file. */
export function withImportedVariables(
  className: string,
  template: string,
  variables: readonly ImportedVariable[],
  style: Style,
): string {
  if (className === 'AppEnvironment') return withDeclarations(template, variables, style);
  // A sample declaration must not replace the app's own of the same name.
  const collides = variables.some(({ name }) => template.includes(`\n  ${name}: v.`));
  return collides ? template.replace(/^import \{ v \}.*\n/, '').replace(/\.withVariables\(\{\n.*\n\}\)/, '') : template;
}

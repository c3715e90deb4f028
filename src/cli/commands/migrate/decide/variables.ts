import { isString } from '../../../../core/base/objects';
import { redactor } from '../../../../core/reporting/redact';
import type { Spec } from '../../../../core/variables/spec';
import { v } from '../../../../core/variables/v';
import { specOf, type Variable as Declared } from '../../../../core/variables/variable';
import { guessDeclaration, type Constant, type Guess, type Need } from '../../../codegen/samples/guess-declaration';
import { seemsSecret } from '../../../codegen/samples/guess-secret';
import { asNumber, type Formula } from '../reading/formula';
import type { SourceFile } from '../reading/source-file';
import type { Conversion, Usage, Variable } from '../reading/usage';
import type { Survey } from '../survey/survey';
import type { ProjectEvidence } from './evidence';
import { agrees, changesMeaning, differences, outcomeOf, type Difference } from './proof';

export interface MovedRead {
  readonly file: SourceFile;
  readonly usage: Usage;
  readonly variable: Variable;
  /** The code that the declaration now does the work of. */
  readonly conversion?: Conversion | undefined;
}

export interface Declaration extends Guess {
  readonly spec: Spec;
  readonly fallback: Constant;
}

export interface MovedVariable {
  readonly name: string;
  readonly reads: readonly MovedRead[];
  /** Nothing if the classes declare it already. */
  readonly declaration: Declaration | undefined;
  readonly differences: readonly Difference[];
  readonly looksRequired: boolean;
}

/** Ordinary values, so that a formula cannot pass merely because the project has no value for it. */
const TYPICAL: readonly string[] = ['7', '8080', '-3', 'true', 'false', 'text', 'https://example.com'];
const FLAGS = ['true', 'false'];

/** Whether a declaration gives what a formula gave: when unset, for each known text, and for ordinary ones. */
function fits(spec: Spec, formula: Formula, known: readonly string[]): boolean {
  const mentioned = formula.constants.filter((constant) => typeof constant === 'string').filter(Boolean);
  const typical = typeof formula.evaluate('7') === 'boolean' ? FLAGS : TYPICAL;
  const ordinary = typical.filter((input) => outcomeOf(spec, input).status === 'set');
  // Without a required variable the app did not start before either.
  const possible = [undefined, ...known].filter((input) => outcomeOf(spec, input).status !== 'missing');
  return [...possible, ...ordinary, ...mentioned].every((input) => agrees(spec, formula, input));
}

function differencesOf(specs: readonly Spec[], reads: readonly MovedRead[]): Difference[] {
  const formulas = new Set(reads.map(({ conversion, variable }) => conversion?.formula ?? variable.formula));
  const all = [...new Set(specs)].flatMap((spec) => [...formulas].flatMap((formula) => differences(spec, formula)));
  return [...new Map(all.map((difference) => [difference.input, difference])).values()];
}

/** The read, if it gets what it got from the declaration that each class has already. */
export function fitToDeclared(
  read: MovedRead,
  specs: readonly (Spec | undefined)[],
  { values }: ProjectEvidence,
): MovedRead | undefined {
  const fitsAll = (formula: Formula): boolean =>
    specs.every((spec) => spec && fits(spec, formula, values) && !changesMeaning(spec, formula));
  const conversion = read.variable.conversions.find(({ formula }) => fitsAll(formula));
  return conversion || fitsAll(read.variable.formula) ? { ...read, conversion } : undefined;
}

export function alreadyDeclared(name: string, reads: readonly MovedRead[], specs: readonly Spec[]): MovedVariable {
  return { name, reads, declaration: undefined, differences: differencesOf(specs, reads), looksRequired: false };
}

function tellsBlank(formula: Formula): boolean {
  return !Object.is(formula.evaluate(''), formula.evaluate(undefined));
}

/** Nothing if the formula's results are of several types. */
function needOf(formula: Formula): Need | undefined {
  const whenUnset = formula.evaluate(undefined) as Constant;
  const fallback = Number.isNaN(whenUnset) ? undefined : whenUnset;
  const type = typeof formula.evaluate('7') as 'string' | 'number' | 'boolean';
  if (!/string|number|boolean/.test(type)) return undefined;
  if (fallback !== undefined && typeof fallback !== type) return undefined;
  return { type: type === 'number' && formula.truncates ? 'integer' : type, fallback, tellsBlank: tellsBlank(formula) };
}

/** The declaration that `guessDeclaration` writes as code, before its modifiers. */
function variableOf(type: Need['type'], { comparison, refusesZero }: Need): Declared<unknown> {
  if (comparison) return v.string().transform((text): unknown => (text === comparison.text) === comparison.isEqual);
  const plain = v[type]() as Declared<unknown>;
  return refusesZero ? plain.check((value) => (type === 'number' ? value !== 0 : Number(value) >= 1), '') : plain;
}

/** The need of a declaration that keeps the meaning of every text, or refuses the text. */
function narrowed(need: Need, formula: Formula): Need {
  if (need.type !== 'boolean') return { ...need, refusesZero: need.type !== 'string' };
  const otherwise = formula.evaluate('7');
  const text = formula.constants.filter(isString).find((constant) => formula.evaluate(constant) !== otherwise);
  return text ? { ...need, comparison: { text, isEqual: !otherwise } } : need;
}

function declarationOf(evidence: ProjectEvidence, need: Need, isSecret: boolean): Declaration {
  const { fallback } = need;
  const guess = guessDeclaration({ ...evidence, need, isSecret: isSecret && !evidence.hasFileTwin });
  const plain = variableOf(guess.type as Need['type'], need);
  const typed = guess.isSecret ? plain.secret() : plain;
  const base = guess.allowsEmpty ? typed.allowEmpty() : typed;
  return { ...guess, fallback, spec: specOf(fallback === undefined ? base.optional() : base.default(fallback), '') };
}

/** What code does with a value that it takes for a string. `word` is the pattern of the value's name. */
function signsOfText(word: string): Record<string, string> {
  return {
    methodCall: String.raw`\b${word}[!?]?\.[a-z]`,
    cast: String.raw`\b${word} as string`,
    comparison: String.raw`\b${word} ?[!=]==`,
    concatenation: String.raw`\b${word} ?\+ ?\w`,
    typeTest: String.raw`typeof [\w.]*\b${word}\b`,
    conversion: String.raw`(?:Number|parseInt|parseFloat)\([\w.]*\b${word}\b`,
    reassignment: String.raw`\blet ${word} = [^]*\b${word} = `,
  };
}

function isUsedAsText({ receiver }: Conversion, name: string, { files }: Survey): boolean {
  // jsonwebtoken and its kin take a number for seconds, and the same digits as text for milliseconds.
  if (/expir/i.test(`${name} ${receiver}`)) return true;
  if (!receiver) return false;
  const word = receiver.replace(/\W/g, '\\$&');
  const signs = Object.values(signsOfText(word)).map((sign) => new RegExp(sign));
  return files.some(({ text }) => signs.some((sign) => sign.test(text)));
}

/** The declaration that does the work of the code around a read, if there is one. */
function declarationFor(conversion: Conversion, evidence: ProjectEvidence, survey: Survey): Declaration | undefined {
  const takesNumber = typeof conversion.formula.evaluate(undefined) === 'number' && !conversion.isOperand;
  const isMixed = takesNumber && typeof conversion.formula.evaluate('7') === 'string';
  const formula =
    isMixed && !isUsedAsText(conversion, evidence.name, survey) ? asNumber(conversion.formula) : conversion.formula;
  const need = needOf(formula);
  if (!need) return undefined;
  const text = String(need.fallback ?? '');
  const isSecret =
    need.type !== 'boolean' &&
    (seemsSecret({ ...evidence, values: [...evidence.values, text] }) ||
      (!!text && seemsSecret({ name: conversion.receiver ?? '', values: [text] })) ||
      redactor(survey.secrets)(text) !== text);
  // Without secret(), a default would be shown like any other.
  if (isSecret && text && evidence.hasFileTwin) return undefined;
  const plain = declarationOf(evidence, need, isSecret);
  if (!fits(plain.spec, formula, evidence.values)) return undefined;
  return [plain, declarationOf(evidence, narrowed(need, formula), isSecret)].find(
    ({ spec }) => fits(spec, formula, evidence.values) && !changesMeaning(spec, formula),
  );
}

/** A conversion moves into the declaration only if every read has the same one. */
export function declaredAnew(reads: readonly MovedRead[], evidence: ProjectEvidence, survey: Survey): MovedVariable {
  const { name, values } = evidence;
  const proposals = reads.map((read) => {
    const all = read.variable.conversions.flatMap((conversion) => {
      const declaration = declarationFor(conversion, evidence, survey);
      return declaration ? { read: { ...read, conversion }, declaration } : [];
    });
    return all[0];
  });
  const first = proposals[0]?.declaration;
  const isAgreed = first && proposals.every((proposal) => proposal?.declaration.code === first.code);
  const isToldApart = reads.some(({ variable }) => tellsBlank(variable.formula));
  const asText: Need = { type: 'string', fallback: undefined, tellsBlank: isToldApart };
  const declaration = isAgreed ? first : declarationOf(evidence, asText, seemsSecret(evidence));
  const moved = isAgreed ? proposals.map((proposal) => proposal!.read) : reads;

  const isAsserted = survey.typeOf(name) === 'string' || reads.some(({ variable }) => variable.isAsserted);
  const isVital = (declaration.isSecret || /url|host/.test(declaration.type)) && values.some(Boolean);
  const isTakenForGranted = isVital && reads.every(({ usage, variable }) => usage.runsAtLoad && !variable.mayBeUnset);
  return {
    name,
    reads: moved,
    declaration,
    differences: differencesOf([declaration.spec], moved),
    looksRequired: declaration.fallback === undefined && (isAsserted || isTakenForGranted),
  };
}

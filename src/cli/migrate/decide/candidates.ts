import type { Spec } from '../../../variables/spec';
import { v } from '../../../variables/v';
import { specOf, type Variable } from '../../../variables/variable';
import { guessDeclaration } from '../../generate/guess-declaration';
import { stringLiteral } from '../../generate/style';
import type { Constant, Formula } from '../scan/formula';
import { agrees, type Input } from './proof';

/** A declaration, as code and as what the library makes of that code. */
export interface Candidate {
  readonly type: keyof typeof TYPICAL;
  readonly code: string;
  readonly spec: Spec;
  readonly fallback: Constant;
}

/** Ordinary values of each type, so that a formula cannot pass merely because the project has no value for it. */
const TYPICAL = {
  port: ['80', '8080'],
  integer: ['7', '8080', '-3'],
  number: ['7', '8080', '-3', '2.5'],
  boolean: ['true', 'false'],
  string: ['', 'some text', '7', 'true', 'false'],
} as const;

export function literal(value: Constant): string {
  return typeof value === 'string' ? stringLiteral(value) : String(value);
}

function candidate(type: Candidate['type'], fallback: Constant, allowsEmpty = false): Candidate {
  const typed = v[type]() as Variable<unknown>;
  const base = allowsEmpty ? typed.allowEmpty() : typed;
  const presence = fallback === undefined ? '.optional()' : `.default(${literal(fallback)})`;
  return {
    type,
    code: `v.${type}()${allowsEmpty ? '.allowEmpty()' : ''}${presence}`,
    spec: specOf(fallback === undefined ? base.optional() : base.default(fallback), type),
    fallback,
  };
}

/** Gives just what process.env gives. */
export const PLAIN_TEXT = candidate('string', undefined, true);

function candidatesFor(name: string, formula: Formula): Candidate[] {
  const fallback = formula.evaluate(undefined) as Constant;
  const typical = formula.evaluate('7');
  if (fallback !== undefined && typeof fallback !== typeof typical) return [];
  if (typeof typical === 'boolean') return [candidate('boolean', fallback)];
  if (typeof typical === 'string') return [candidate('string', fallback), candidate('string', fallback, true)];
  const numeric = candidate(formula.truncates ? 'integer' : 'number', fallback);
  return guessDeclaration(name).code === 'v.port()' ? [candidate('port', fallback), numeric] : [numeric];
}

/** The declaration that gives what the formula gives: when unset, for each known text, and for ordinary ones. */
export function declarationFor(name: string, formula: Formula, known: readonly Input[]): Candidate | undefined {
  return candidatesFor(name, formula).find(({ type, spec }) => {
    const mentioned = formula.constants.filter(
      (constant) => typeof constant === 'string' && constant !== '',
    ) as string[];
    return [undefined, ...known, ...TYPICAL[type], ...mentioned].every((input) => agrees(spec, formula, input));
  });
}

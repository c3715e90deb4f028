import { parse, type ParseError } from 'jsonc-parser';
import { isTooDeep, TOO_DEEP } from '../../core/base/json';
import { usageError } from '../../core/base/thrown';

/** Parses JSON that may have comments and final commas. The error has the line, and never quotes the text. */
export function parseJsonc(text: string, origin: string): unknown {
  if (isTooDeep(text)) throw usageError(`${origin} ${TOO_DEEP}.`);
  const errors: ParseError[] = [];
  const value: unknown = parse(text, errors, { allowTrailingComma: true, allowEmptyContent: true });
  if (!errors[0]) return value;
  const line = text.slice(0, errors[0].offset).split('\n').length;
  throw usageError(
    `${origin} is not valid JSON at line ${line}. Check its commas, quotes and brackets, and that it is whole.`,
  );
}

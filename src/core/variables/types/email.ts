import { hasTypography, TYPOGRAPHY_HINT } from '../../base/characters';
import { refuse, suggestType, type VariableType } from '../spec';

function isAddress(text: string): boolean {
  const domain = /^[^\s@,;:<>()"]+@([\w.\u00a1-\uffff-]+)$/.exec(text)?.[1];
  return !!domain && !hasTypography(text) && !/^[.-]|[.-]$|\.[.-]|-\./.test(domain);
}

/** A name with a comma must be in quotes, or mailers take it for a list. A line end would add a header. */
function isMailbox(text: string): boolean {
  const address = /^(?:"(?:[^"\\\r\n]|\\.)*" *|[^"<>,;\r\n]*)<([^<>]*)>$/.exec(text)?.[1];
  return isAddress(address ?? text);
}

function listHint(text: string, type: string): string | undefined {
  const items = text.split(',').map((item) => item.trim());
  if (items.length > 1 && items.every(isMailbox)) return `For several, use v.array(${type}).`;
  if (/^[^"<,]*,[^"<]*</.test(text)) return 'Put a display name that has a comma in double quotes.';
  return hasTypography(text) ? TYPOGRAPHY_HINT : undefined;
}

export const mailbox: VariableType<string> = {
  expected: 'an email address, with or without a display name',
  isText: true,
  parse: (text) => (isMailbox(text) ? text : refuse(listHint(text, 'v.mailbox()'))),
};

export const email: VariableType<string> = {
  expected: 'an email address',
  isText: true,
  parse(text) {
    if (isAddress(text)) return text;
    return refuse(suggestType(text, { 'v.mailbox()': mailbox }) ?? listHint(text, 'v.email()'));
  },
};

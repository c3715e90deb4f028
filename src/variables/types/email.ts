import { refuse } from '../refusal';
import type { VariableType } from '../spec';

function isAddress(text: string): boolean {
  const domain = /^[^\s@,;:<>()"]+@([\w.\u00a1-\uffff-]+)$/.exec(text)?.[1];
  return !!domain && !/^[.-]|[.-]$|\.[.-]|-\./.test(domain);
}

export const email: VariableType<string> = {
  expected: 'an email address',
  isText: true,
  parse: (text) => (isAddress(text) ? text : refuse()),
};

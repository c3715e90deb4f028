import { hasTypography, TYPOGRAPHY_HINT } from '../../base/characters';
import { refuse, type VariableType } from '../spec';

const MAX_LENGTH = 254;

function isIpv4(text: string): boolean {
  const parts = text.split('.');
  // Some resolvers read a leading zero as octal.
  return parts.length === 4 && parts.every((part) => /^(?:0|[1-9]\d{0,2})$/.test(part) && Number(part) <= 255);
}

function isIpv6(text: string): boolean {
  const address = text.replace(/%[\w.-]+$/, '');
  return /^[\da-f:.]+$/i.test(address) && URL.canParse(`http://[${address}]`);
}

function isHostName(text: string): boolean {
  const labels = text.replace(/\.$/, '').split('.');
  const isLabel = (label: string): boolean => /^(?!-)[\w\u00a1-\uffff-]{1,63}(?<!-)$/.test(label);
  // Digits alone are a mistyped address or a port.
  return labels.every(isLabel) && !hasTypography(text) && !/^\d+$/.test(labels.at(-1) ?? '');
}

export function isHost(text: string): boolean {
  return text.length <= MAX_LENGTH && (isIpv4(text) || isIpv6(text) || isHostName(text));
}

function hintFor(text: string): string | undefined {
  if (hasTypography(text)) return TYPOGRAPHY_HINT;
  if (text.includes('://')) return 'It has a protocol. v.url() would take it.';
  if (text.includes(',')) return 'For several, use v.array(v.host()).';
  if (/^\[.*\]$/.test(text)) return 'Leave out the brackets.';
  return /:\d+$/.test(text) ? 'Give the port a variable of its own.' : undefined;
}

export const host: VariableType<string> = {
  expected: 'a host name or an IP address',
  isText: true,
  isAddress: true,
  parse: (text) => (isHost(text) ? text : refuse(hintFor(text))),
};

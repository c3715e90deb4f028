import { usageError } from '../../errors/objenv-error';
import { isFalseWord } from './scalars';
import { refuse, type VariableType } from './type';

function matching(expected: string, accepts: (text: string) => boolean): VariableType<string> {
  return { expected, isText: true, parse: (text) => (accepts(text) ? text : refuse()) };
}

export const string: VariableType<string> = {
  expected: 'text',
  isText: true,
  keepsSpaces: true,
  parse: (text) => text,
};

export const stringOrFalse: VariableType<string | false> = {
  ...string,
  expected: 'text or false',
  parse: (text) => !isFalseWord(text.trim()) && text,
};

export const uuid = matching('a UUID', (text) => /^[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}$/i.test(text));

export const hex = matching('hexadecimal digits', (text) => /^[\da-f]+$/i.test(text));

export const email = matching('an email address', (text) => {
  const domain = /^[^\s@,;:<>()"]+@([\w.\u00a1-\uffff-]+)$/.exec(text)?.[1];
  return !!domain && !/^[.-]|[.-]$|\.[.-]|-\./.test(domain);
});

export interface PathOptions {
  /** `true` accepts a file or a directory. A relative path starts at the working directory. */
  readonly exists?: 'file' | 'directory' | boolean;
}

export function path({ exists }: PathOptions): VariableType<string> {
  if (![undefined, true, false, 'file', 'directory'].includes(exists))
    throw usageError("The exists option of v.path() must be 'file', 'directory' or true.");
  const kind = exists === true ? undefined : exists || undefined;
  return {
    expected: exists ? `the path of an existing ${kind ?? 'file or directory'}` : 'a path',
    needsDisk: !!exists,
    isText: true,
    parse: (text, disk) =>
      !exists || disk?.has(text, kind)
        ? text
        : refuse(disk ? text[0] === '~' && 'Only a shell expands ~.' : 'There is no file system here.'),
  };
}

export interface UrlOptions {
  /** Such as `['https']`. `postgres` and `postgresql` stand for each other. */
  readonly protocols?: readonly string[];
}

const WEB_PROTOCOLS = ['http', 'https', 'ws', 'wss', 'ftp', 'ftps'];
const PROTOCOLS_WITHOUT_HOST = ['file', 'sqlite', 'sqlite3', 'jdbc', 'mailto', 'tel', 'urn', 'data', 'unix'];

function protocolOf(text: string): string {
  return text.split(':', 1)[0]!.toLowerCase().replace('postgresql', 'postgres');
}

// Not `new URL`: it refuses database URLs with several hosts or none, and accepts localhost:3000.
export function url({ protocols }: UrlOptions): VariableType<string> {
  if (protocols && !Array.isArray(protocols))
    throw usageError("The protocols option of v.url() must be an array, as in ['https'].");
  const allowed = protocols?.map(protocolOf);
  return {
    expected: allowed ? `a URL (${allowed.join(' or ')})` : 'a URL',
    isText: true,
    parse(text) {
      const match = /^[a-zA-Z][a-zA-Z\d+.-]*:(?:\/\/([^/?#\s]*)(?![^/?#]))?(\S*)$/.exec(text);
      if (!match) return refuse('A URL starts with its protocol and has no spaces.');
      const { 1: authority, 2: rest } = match;
      const protocol = protocolOf(text);
      if (allowed && !allowed.includes(protocol)) return refuse('It starts with another protocol, or none.');
      if (authority === undefined)
        return rest && PROTOCOLS_WITHOUT_HOST.includes(protocol) ? text : refuse('Start it with its protocol and ://.');
      const hosts = authority.slice(authority.lastIndexOf('@') + 1).split(',');
      const hasNone = !hosts[0] || hosts[0][0] === ':';
      if (hasNone && (!rest || WEB_PROTOCOLS.includes(protocol))) return refuse('It has no host.');
      if (hosts.length > 1 && WEB_PROTOCOLS.includes(protocol))
        return refuse('For several URLs, use v.array(v.url()).');
      for (const host of hosts) {
        const parts = /^(?:\[[\da-fA-F:.]+\]|[^:\\[\]<>^|"{}$]*)(?::(\d+))?$/.exec(host);
        if (!parts || +(parts[1] ?? 0) > 65535)
          return refuse('Check the host and port, and percent-encode any # / ? in a password.');
      }
      return text;
    },
  };
}

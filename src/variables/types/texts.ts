import { refuse, type VariableType } from './type';

function matching(expected: string, accepts: (text: string) => boolean): VariableType<string> {
  return { expected, isText: true, parse: (text) => (accepts(text) ? text : refuse()) };
}

export const string: VariableType<string> = { expected: 'text', isText: true, keepsSpaces: true, parse: (text) => text };

export const stringOrFalse: VariableType<string | false> = {
  ...string,
  expected: 'text or false',
  parse: (text) => !/^(?:f|false|n|no|off|0|disabled?)$/i.test(text.trim()) && text,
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
  const kind = exists === true ? undefined : exists || undefined;
  return {
    expected: exists ? `the path of an existing ${kind ?? 'file or directory'}` : 'a path',
    isText: true,
    parse: (text, disk) => (!exists || disk?.has(text, kind) ? text : refuse(disk ? text[0] === '~' && 'Only a shell expands ~.' : 'There is no file system here.')),
  };
}

export interface UrlOptions {
  /** Such as `['https']`. `postgres` and `postgresql` stand for each other. */
  readonly protocols?: readonly string[];
}

function protocolOf(scheme: string): string {
  return scheme.toLowerCase().replace(/:\/*$/, '').replace('postgresql', 'postgres');
}

function isHost(host: string): boolean {
  const match = /^(?:\[[\da-f:.]+\]|[^:\\[\]<>^|"{}$]*)(?::(\d+))?$/i.exec(host);
  return !!match && +(match[1] ?? 0) < 65536;
}

// Not `new URL`: it refuses database URLs with several hosts or none, and accepts localhost:3000.
export function url({ protocols }: UrlOptions): VariableType<string> {
  const allowed = protocols?.map(protocolOf);
  return {
    expected: allowed ? `a URL (${allowed.join(' or ')})` : 'a URL',
    isText: true,
    parse(text) {
      const [, scheme, authority, rest] = (!/\s/.test(text) && /^([a-z][a-z\d+.-]*):(?:\/\/([^/?#]*))?(.*)/i.exec(text)) || [];
      if (!scheme) return refuse('A URL starts with its protocol and has no spaces.');
      const protocol = protocolOf(scheme);
      const hosts = authority?.slice(authority.lastIndexOf('@') + 1);
      const isWeb = /^(?:http|ws|ftp)s?$/.test(protocol);
      if (allowed && !allowed.includes(protocol)) return refuse('It starts with another protocol, or none.');
      if (hosts === undefined) return rest && !isWeb && /^(?:file|sqlite3?|jdbc|mailto|tel|urn|data|unix)$/.test(protocol) ? text : refuse('Start it with its protocol and ://.');
      if (isWeb ? /^:|^$|,/.test(hosts) : !hosts && !rest) return refuse('It needs one host.');
      return hosts.split(',').every(isHost) ? text : refuse('Check the host and port, and percent-encode any # / ? in a password.');
    },
  };
}

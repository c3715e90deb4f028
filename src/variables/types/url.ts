import { usageError } from '../../errors/thrown';
import { refuse } from '../refusal';
import type { VariableType } from '../spec';
import { isHost } from './host';

export interface UrlOptions {
  /** Such as `['https']`. `postgres` also allows `postgresql`, and `mongodb` allows `mongodb+srv`. */
  readonly protocols?: readonly string[];
}

const WEB_PROTOCOLS = ['http', 'https', 'ws', 'wss', 'ftp', 'ftps'];
const PROTOCOLS_WITHOUT_HOST = ['file', 'sqlite', 'sqlite3', 'jdbc', 'mailto', 'tel', 'urn', 'data', 'unix'];
const SQL_SERVER_PROTOCOLS = ['sqlserver', 'mssql'];
/** Captures the authority, if there is a `//`, and the rest. */
const URL_PARTS = /^[a-zA-Z][a-zA-Z\d+.-]*:(?:\/\/([^/?#\s]*)(?![^/?#]))?(\S*)$/;
const HOST_AND_PORT = /^(?:\[[\da-fA-F:.]+\]|[^:\\[\]<>^|"{}$]*)(?::(\d+))?$/;

function protocolOf(text: string): string {
  return text.split(':', 1)[0]!.toLowerCase().replace('postgresql', 'postgres');
}

function isHostAndPort(text: string): boolean {
  const parts = HOST_AND_PORT.exec(text);
  return !!parts && Number(parts[1] ?? 0) <= 65535;
}

/** In SQL Server's URLs, an instance's name follows the host after a backslash, and properties after semicolons. */
function withoutProperties(text: string): string {
  return text.replace(/;[\w ]+=.*|;$/, '').replace(/\\\w+/, '');
}

// Not `new URL`: it refuses database URLs with several hosts or none, and accepts localhost:3000.
function faultOf(text: string, allowed: readonly string[] | undefined): string | undefined {
  const protocol = protocolOf(text);
  const parts = URL_PARTS.exec(SQL_SERVER_PROTOCOLS.includes(protocol) ? withoutProperties(text) : text);
  if (!parts)
    return `A URL starts with its protocol and has no spaces.${isHost(text) ? ' v.host() would take it.' : ''}`;
  const [, authority, rest] = parts;
  // mongodb+srv is mongodb, with its hosts looked up in DNS.
  if (allowed && !allowed.includes(protocol) && !allowed.includes(protocol.replace(/\+srv$/, '')))
    return 'It starts with another protocol, or none.';
  if (authority === undefined)
    return rest && PROTOCOLS_WITHOUT_HOST.includes(protocol) ? undefined : 'Start it with its protocol and ://.';

  const isWeb = WEB_PROTOCOLS.includes(protocol);
  const hosts = authority.slice(authority.lastIndexOf('@') + 1).split(',');
  const lacksHost = !hosts[0] || hosts[0].startsWith(':');
  if (lacksHost && (isWeb || !rest)) return 'It has no host.';
  if (isWeb && hosts.length > 1) return 'For several URLs, use v.array(v.url()).';
  return hosts.every(isHostAndPort)
    ? undefined
    : 'Check the host and port, and percent-encode any # / ? in a password.';
}

export function url({ protocols }: UrlOptions): VariableType<string> {
  if (protocols && !Array.isArray(protocols))
    throw usageError("The protocols option of v.url() must be an array, as in ['https'].");
  const allowed = protocols?.map(protocolOf);
  return {
    expected: allowed ? `a URL (${allowed.join(' or ')})` : 'a URL',
    isText: true,
    parse(text) {
      const fault = faultOf(text, allowed);
      return fault ? refuse(fault) : text;
    },
  };
}

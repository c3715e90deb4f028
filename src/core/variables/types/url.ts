import { hasTypography, TYPOGRAPHY_HINT } from '../../base/characters';
import { usageError } from '../../base/thrown';
import { refuse, type VariableType } from '../spec';
import { isHost } from './host';

export interface UrlOptions {
  /** The allowed protocols, such as `['https']`. `postgres` also allows `postgresql`, and `mongodb` allows `mongodb+srv`. */
  readonly protocols?: readonly string[];
  /** Gives the URL with, or without, a `/` at the end of its path. */
  readonly trailingSlash?: boolean;
}

const WEB_PROTOCOLS = ['http', 'https', 'ws', 'wss', 'ftp', 'ftps'];
const PROTOCOLS_WITHOUT_HOST = ['file', 'sqlite', 'sqlite3', 'jdbc', 'mailto', 'tel', 'urn', 'data', 'unix'];
const SQL_SERVER_PROTOCOLS = ['sqlserver', 'mssql'];
/** Captures the authority, if there is a `//`, and the rest. */
const URL_PARTS = /^[a-zA-Z][a-zA-Z\d+.-]*:(?:\/\/([^/?#\s]*)(?![^/?#]))?(\S*)$/;
const HOST_AND_PORT = /^(?:\[[\da-fA-F:.]+\]|[^:\\[\]<>^|"{}$]*)(?::(\d+))?$/;

function protocolOf(text: string): string {
  return (text.split(':', 1)[0] ?? '').toLowerCase().replace('postgresql', 'postgres');
}

function isHostAndPort(text: string): boolean {
  const parts = HOST_AND_PORT.exec(text);
  return !!parts && Number(parts[1] ?? 0) <= 65535;
}

/** In SQL Server's URLs, an instance's name follows the host after a backslash, and properties after semicolons. */
function withoutProperties(text: string): string {
  return text.replace(/;[\w ]+=.*|;$/, '').replace(/\\\w+/, '');
}

/** In `app:12#ab@db`, the password's # ends the host early, and what is left passes for the host `app` and a port. */
function isCutShort(protocol: string, authority: string, rest: string): boolean {
  if (!rest.includes('@') || !authority.includes(':')) return false;
  // Elsewhere a path may have an @ of its own, as in /@shop/cart. After an = it is part of a parameter.
  const hasPlainPath = /^(?:postgres|mysql|mariadb|mongodb|redis|valkey|amqp|smtp|mssql|sqlserver)/.test(protocol);
  return (hasPlainPath || !rest.startsWith('/')) && !/^[^@]*[?;&][\w.-]+=/.test(rest);
}

function withTrailingSlash(text: string, isWanted: boolean): string {
  const end = text.search(/[?#]|$/);
  const pathStart = text.indexOf('://') + '://'.length;
  let last = end;
  while (last > pathStart && text[last - 1] === '/') last--;
  return text.slice(0, last) + (isWanted ? '/' : '') + text.slice(end);
}

/** A template leaves such gaps where a variable is unset. A database URL may mean its socket by having no host. */
function hasBlankPart(authority: string, rest: string): boolean {
  const hosts = authority.slice(authority.lastIndexOf('@') + 1);
  if (/^:?@/.test(authority) || /^[.,:]|[.,],|,[.:]|\.\.|,$/.test(hosts.replace(/\[.*?\]/g, 'address'))) return true;
  return !hosts && /:.*@/.test(authority) && !rest.includes('?');
}

// Not `new URL`: it refuses database URLs with several hosts or none, and accepts localhost:3000.
function faultOf(text: string, allowed: readonly string[] | undefined): string | undefined {
  const protocol = protocolOf(text);
  const parts = URL_PARTS.exec(SQL_SERVER_PROTOCOLS.includes(protocol) ? withoutProperties(text) : text);
  if (!parts)
    return `A URL starts with its protocol and has no spaces.${isHost(text) ? ' v.host() would take it.' : ''}`;
  const [, authority, rest = ''] = parts;
  // mongodb+srv is mongodb, with its hosts looked up in DNS.
  if (allowed && !allowed.includes(protocol) && !allowed.includes(protocol.replace(/\+srv$/, '')))
    return 'It starts with another protocol, or none.';
  if (authority === undefined)
    return rest && PROTOCOLS_WITHOUT_HOST.includes(protocol) ? undefined : 'Start it with its protocol and ://.';

  if (isCutShort(protocol, authority, rest))
    return 'A # / or ? in its password ends the host early. Percent-encode it as %23, %2F or %3F, and any later @ as %40.';
  const isWeb = WEB_PROTOCOLS.includes(protocol);
  const hosts = authority.slice(authority.lastIndexOf('@') + 1).split(',');
  const lacksHost = !hosts[0] || hosts[0].startsWith(':');
  if (lacksHost && (isWeb || !rest)) return 'It has no host.';
  if ((isWeb && hosts.length > 1) || /^[^?#]*[,;|][a-z]+:\/\//i.test(rest))
    return 'For several URLs, use v.array(v.url()).';
  if (hasBlankPart(authority, rest)) return 'Its login or its host is blank. Check the script that builds this URL.';
  if (hosts.some(hasTypography) || /[\u2019\u201d\u2026]$/.test(rest)) return TYPOGRAPHY_HINT;
  return hosts.every(isHostAndPort)
    ? undefined
    : 'Check the host and port, and percent-encode any # / ? in a password.';
}

export function url({ protocols, trailingSlash }: UrlOptions): VariableType<string> {
  if (protocols && !Array.isArray(protocols))
    throw usageError("The protocols option of v.url() must be an array, as in ['https'].");
  if (trailingSlash !== undefined && typeof trailingSlash !== 'boolean')
    throw usageError('The trailingSlash option of v.url() must be true or false.');
  const allowed = protocols?.map(protocolOf);
  const slash = trailingSlash === undefined ? '' : `, given ${trailingSlash ? 'with' : 'without'} a final /`;
  return {
    expected: (allowed ? `a URL (${allowed.join(' or ')})` : 'a URL') + slash,
    isText: true,
    isAddress: true,
    parse(text) {
      const fault = faultOf(text, allowed);
      if (fault) return refuse(fault);
      return trailingSlash === undefined ? text : withTrailingSlash(text, trailingSlash);
    },
  };
}

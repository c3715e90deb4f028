import { decodeHTMLStrict } from 'entities/decode';

/** With any number of backslashes, since a page may hold JSON inside a script's string. */
const SCRIPT_ESCAPE = /\\{1,8}(?:u([\da-f]{4})|x([\da-f]{2})|\/)/gi;
const ENTITY = /&#?\w{1,31};/g;

/** An escaped line end stays, so that lines keep their numbers. */
function onOneLine(character: string, escape: string): string {
  return character === '\n' ? escape : character;
}

/** A page's text with the escapes of scripts and of HTML undone. Encoders differ in which characters they escape. */
export function withoutMarkupEscapes(text: string): string {
  return text
    .replace(SCRIPT_ESCAPE, (escape, wide?: string, narrow?: string) =>
      onOneLine(String.fromCharCode(parseInt(wide ?? narrow ?? '2f', 16)), escape),
    )
    .replace(ENTITY, (entity) => onOneLine(decodeHTMLStrict(entity), entity));
}

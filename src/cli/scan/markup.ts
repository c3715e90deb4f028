const ENTITIES: Readonly<Record<string, string>> = {
  amp: '&',
  lt: '<',
  gt: '>',
  quot: '"',
  apos: "'",
  sol: '/',
  plus: '+',
  equals: '=',
};
/** With any number of backslashes, since a page may hold JSON inside a script's string. */
const SCRIPT_ESCAPE = /\\{1,8}(?:u([\da-f]{4})|x([\da-f]{2})|\/)/gi;
const ENTITY = /&(?:#x([\da-f]{1,5})|#(\d{1,6})|([a-z]{2,6}));/gi;

/** An escaped line end stays, so that lines keep their numbers. */
function characterOf(code: number, escape: string): string {
  return code === 10 ? escape : String.fromCodePoint(code);
}

/** A page's text with the escapes of scripts and of HTML undone. Encoders differ in which characters they escape. */
export function withoutMarkupEscapes(text: string): string {
  return text
    .replace(SCRIPT_ESCAPE, (escape, wide?: string, narrow?: string) =>
      characterOf(parseInt(wide ?? narrow ?? '2f', 16), escape),
    )
    .replace(ENTITY, (escape, hex?: string, decimal?: string, name?: string) => {
      if (name) return Object.hasOwn(ENTITIES, name) ? ENTITIES[name]! : escape;
      return characterOf(hex ? parseInt(hex, 16) : Number(decimal), escape);
    });
}

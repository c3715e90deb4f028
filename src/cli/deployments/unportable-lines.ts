import type { Assignment, Source } from '../../core/sources/source';
import type { Input } from './formats/input';

/** The forms of a .env line on which its possible readers differ. Each test gets the line as it is written too. */
const UNPORTABLE_FORMS: Readonly<Record<string, (line: Assignment, written: string) => boolean>> = {
  export: (_, written) => /^\s*(?:export|declare|typeset)\s/.test(written),
  'a comment after the value': ({ quote }, written) => (quote ? /["'`]\s*#[^"'`]*$/ : /\s#/).test(written),
  'a reference': ({ quote, text }) => quote !== "'" && /\$[{A-Za-z_]/.test(text),
};

function unportableLines(source: Source, text: string): string[] {
  const written = text.split(/\r\n?|\n/);
  const lines = Array.from(source.names(), (name) => source.get(name) as Assignment);
  return Object.entries(UNPORTABLE_FORMS).flatMap(([form, has]) => {
    const numbers = lines.filter((line) => has(line, written[line.line - 1] ?? '')).map(({ line }) => line);
    return numbers.length
      ? `${form} (${source.origin}, line${numbers.length > 1 ? 's' : ''} ${numbers.join(', ')})`
      : [];
  });
}

export function notesOn(inputs: readonly Input[]): string[] {
  const found = inputs.flatMap((input) =>
    input.kind === 'env-file' ? unportableLines(input.layer.source, input.text) : [],
  );
  if (!found.length) return [];
  return [
    `Compose, Docker and systemd may read these differently from this check: ${found.join('; ')}. A plain NAME=value means the same to all.`,
  ];
}

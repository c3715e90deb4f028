import { parseEnvFile } from '../../core/sources/parse-env-file';

const ESCAPES: Readonly<Record<string, string>> = { '\n': '\\n', '\r': '\\r' };
/** A reference that comes out empty. In front of escapes that look like a Windows path, it keeps them escapes. */
const NOTHING = '${.:-}';

/** The plainest `NAME=value` that reads back as exactly `value`, if any does. */
export function assignment(name: string, value: string): string | undefined {
  const escaped = value.replace(/[\\"$\n\r]/g, (character) => ESCAPES[character] ?? `\\${character}`);
  const spellings = [
    /^[\w.,:/@%+=-]*$/.test(value) && value,
    !/['\n\r]/.test(value) && `'${value}'`,
    `"${escaped}"`,
    `"${NOTHING}${escaped}"`,
  ];
  const readsBack = (line: string): boolean => {
    try {
      const entries = Object.entries(parseEnvFile(Buffer.from(line)));
      return entries.length === 1 && entries[0]![0] === name && entries[0]![1] === value;
    } catch {
      return false;
    }
  };
  return spellings.flatMap((spelling) => (spelling === false ? [] : [`${name}=${spelling}`])).find(readsBack);
}

export function comment(text: string): string {
  return text
    .split(/\r\n?|[\n\u2028\u2029]/)
    .map((line) => `# ${line.replaceAll('\0', '')}`.trimEnd())
    .join('\n');
}

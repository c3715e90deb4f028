/** The position just past the string that starts at `start`. A pattern would overflow the stack on many escapes. */
function endOfString(json: string, start: number): number {
  let position = start + 1;
  while (position < json.length && json[position] !== '"') position += json[position] === '\\' ? 2 : 1;
  return position + 1;
}

/** Replaces each string and each number in valid JSON. */
export function replaceJsonTokens(json: string, replace: (token: string) => string): string {
  const tokenStart = /"|-?\d[\d.eE+-]*/g;
  let result = '';
  let done = 0;
  for (let match = tokenStart.exec(json); match; match = tokenStart.exec(json)) {
    if (match[0] === '"') tokenStart.lastIndex = endOfString(json, match.index);
    result += json.slice(done, match.index) + replace(json.slice(match.index, tokenStart.lastIndex));
    done = tokenStart.lastIndex;
  }
  return result + json.slice(done);
}

/** The position just past the string that starts at `start`. A pattern would overflow the stack on many escapes. */
function endOfString(json: string, start: number): number {
  let position = start + 1;
  while (position < json.length && json[position] !== '"') position += json[position] === '\\' ? 2 : 1;
  return position + 1;
}

/** Replaces each string and each number in valid JSON. */
export function replaceJsonTokens(json: string, replace: (token: string, isKey: boolean) => string): string {
  const tokenStart = /"|-?\d[\d.eE+-]*/g;
  const colon = /\s*:/y;
  let result = '';
  let done = 0;
  for (let match = tokenStart.exec(json); match; match = tokenStart.exec(json)) {
    if (match[0] === '"') tokenStart.lastIndex = endOfString(json, match.index);
    colon.lastIndex = tokenStart.lastIndex;
    result += json.slice(done, match.index) + replace(json.slice(match.index, tokenStart.lastIndex), colon.test(json));
    done = tokenStart.lastIndex;
  }
  return result + json.slice(done);
}

/** How deep JSON and YAML may nest. Real files stay far below this, and the engine's stack gives out far above it. */
export const MAX_NESTING = 100;

export const TOO_DEEP = `is nested more than ${MAX_NESTING} levels deep, which is the limit`;

/** Whether JSON nests deeper than the limit. */
export function isTooDeep(json: string): boolean {
  const brackets = /["[\]{}]/g;
  let depth = 0;
  for (let match = brackets.exec(json); match && depth <= MAX_NESTING; match = brackets.exec(json)) {
    if (match[0] === '"') brackets.lastIndex = endOfString(json, match.index);
    else depth += '[{'.includes(match[0]) ? 1 : -1;
  }
  return depth > MAX_NESTING;
}

/** Whether some number in valid JSON, as it is written there, passes a test. */
export function hasJsonNumber(json: string, test: (written: string) => boolean): boolean {
  let isFound = false;
  replaceJsonTokens(json, (token) => {
    isFound ||= !token.startsWith('"') && test(token);
    return '';
  });
  return isFound;
}

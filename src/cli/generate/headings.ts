/** A line of dashes or the like, alone or around a title. */
const RULE = /^#\s*[-=*#~_─━]{2,}|[-=*#~_─━]{3,}$/;
const GROUP_WORD = /\b(?:settings|config(?:uration)?s?|options|variables|vars|credentials|keys|section)\b/i;

function wordsOf(text: string): string[] {
  return text.toLowerCase().match(/[\p{L}\d]+/gu) ?? [];
}

/** A few words that name a topic, where a description would say something of this variable. */
function isTitle(comment: string, name: string, nextName: string | undefined): boolean {
  const words = wordsOf(comment);
  const namesVariable = words.includes(wordsOf(name).at(-1) ?? '');
  if (words.includes('optional')) return false;
  if (GROUP_WORD.test(comment) && !namesVariable && (nextName !== undefined || words.length <= 3)) return true;
  if (words.length > 4 || /[.!?]$/.test(comment) || nextName === undefined) return false;
  // "Database host" describes DB_HOST, even with DB_PORT below it. "Database" does not.
  return words.length === 1 || !namesVariable;
}

/** The comment lines above a variable, less those that head a section. `nextName` is the variable on the next line. */
export function withoutHeading(comments: readonly string[], name: string, nextName: string | undefined): string[] {
  // A banner ends in a rule or a bare #.
  const below = comments.slice(comments.findLastIndex((comment) => RULE.test(comment)) + 1);
  if (below.length > 1 && below[0] === '#' && below.at(-1) === '#') return [];
  const [first, second] = below;
  // A line that the next one carries on is the start of a sentence.
  const standsAlone = second === undefined || !/^#\s*\p{Ll}/u.test(second);
  return first !== undefined && standsAlone && isTitle(first, name, nextName) ? below.slice(1) : below;
}

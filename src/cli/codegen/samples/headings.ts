// Tells the comments of a sample file that head a section from those that describe a variable.

/** A line of dashes or the like, alone or around a title. */
const RULE = /^#\s*[-=*#~_–—─━═]{2,}|[-=*#~_–—─━═]{3,}$/;
const BRACKETED_TITLE = /^#+\s*\[+[^\]]*\]+$/;
const BOXED_TITLE = /^#.*\s#$/;
const GROUP_WORD = /\b(?:settings|config(?:uration)?s?|options|variables|vars|credentials|keys|section)\b/i;
/** "Optional: error reports" is about one variable, where "Optional settings" heads several. */
const MARKED_DESCRIPTION = /^#+\s*(?:[([](?:optional|required)[)\]]|(?:optional|required)(?:[.:]| -))\s*\S/i;
const MAX_TITLE_WORDS = 4;

function wordsOf(text: string): string[] {
  return text.toLowerCase().match(/[\p{L}\d]+/gu) ?? [];
}

function isDecorated(comment: string): boolean {
  return [RULE, BRACKETED_TITLE, BOXED_TITLE].some((decoration) => decoration.test(comment));
}

/** A few words that name a topic, where a description would say something of this variable. */
function isTitle(comment: string, name: string, nextName: string | undefined): boolean {
  if (MARKED_DESCRIPTION.test(comment)) return false;
  const words = wordsOf(comment);
  const namesVariable = words.includes(wordsOf(name).at(-1) ?? '');
  if (GROUP_WORD.test(comment) && !namesVariable && (nextName !== undefined || words.length <= 3)) return true;
  if (words.length > MAX_TITLE_WORDS || /[.!?]$/.test(comment) || nextName === undefined) return false;
  // "Database host" describes DB_HOST, even with DB_PORT below it. "Database" does not.
  return words.length === 1 || !namesVariable;
}

export interface Comments {
  /** Heads all the variables down to the next banner. */
  readonly banner: readonly string[];
  /** Heads the variables that follow it with no gap. */
  readonly title: string | undefined;
  readonly rest: readonly string[];
}

/** The banner in a block of comments that has no variable below it. A few words by themselves are one too. */
export function bannerIn(comments: readonly string[]): readonly string[] {
  const isShort = comments.length === 1 && wordsOf(comments.join()).length <= MAX_TITLE_WORDS;
  return isShort ? comments : comments.slice(0, comments.findLastIndex(isDecorated) + 1);
}

/** Sorts the comment lines above a variable. `nextName` is the variable on the next line. */
export function sortComments(comments: readonly string[], name: string, nextName: string | undefined): Comments {
  const end = comments.findLastIndex(isDecorated) + 1;
  const [banner, below] = [comments.slice(0, end), comments.slice(end)];
  // A banner may also stand between two bare #.
  if (below.length > 1 && below[0] === '#' && below.at(-1) === '#')
    return { banner: comments, title: undefined, rest: [] };
  const [first, second] = below;
  // A line that the next one carries on is the start of a sentence.
  const standsAlone = second === undefined || !/^#\s*\p{Ll}/u.test(second);
  return first !== undefined && standsAlone && isTitle(first, name, nextName)
    ? { banner, title: first, rest: below.slice(1) }
    : { banner, title: undefined, rest: below };
}

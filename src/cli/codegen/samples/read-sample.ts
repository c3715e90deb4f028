// Reads a sample file such as .env.example: its variables, the commented-out ones too, and what its comments say of them.
import { resolve } from 'node:path';
import { disk } from '../../../core/base/platform';
import { attempt } from '../../../core/base/thrown';
import { redactor } from '../../../core/reporting/redact';
import type { Redact } from '../../../core/secrets/credentials';
import { isControlVariable } from '../../../core/sources/control-variables';
import { envFileSource, readText } from '../../../core/sources/dotenv/file';
import { parseAssignments } from '../../../core/sources/dotenv/parse';
import { Lookup } from '../../../core/sources/lookup';
import type { Assignment } from '../../../core/sources/source';
import { startFolder } from '../../../project/locate';
import { holdsSecret } from './guess-secret';
import { bannerIn, sortComments } from './headings';

export interface SampleVariable {
  readonly name: string;
  readonly sample: string;
  readonly description: string;
  readonly isOptional: boolean;
  /** It is optional only because it is blank, or because of a heading. */
  readonly isUndecided: boolean;
}

interface Line {
  readonly name: string;
  readonly sample: string;
  readonly isCommentedOut: boolean;
  /** What follows the value. */
  readonly comment: string | undefined;
}

type Presence = 'required' | 'optional' | undefined;

const COMMENTED_OUT = /^#+\s*((?:export\s+)?([A-Z][A-Z\d_]*)\s*=(.*))/;
const COMMENT_AFTER_VALUE = /^[^=]*=(?:\s*(["'`]).*?\1\s*|(?!\s*["'`]).*?\s)(#.*)/;

const SAYS_OPTIONAL =
  /(?:^|[.:] )\W*optional(?:ly)?\b|[([]optional\b|\W optional\W*$|\b(?:is|are) optional\b|\b(?:not|no longer) required\b/im;
const SAYS_REQUIRED = /(?:^|[.:] |[([]|\W |\b(?:is|are) )\W*(?:required|mandatory)\b|\bmust be set\b/im;
/** "Required for S3" and "If you use S3, this is required" leave it optional. */
const CONDITION = /\b(?:if|when|unless|only)\b|\b(?:required|mandatory|set)\W+(?:for|to|in|with|by|on|along)\b/i;
/** A marker at the start of a description, which the declaration says better. */
const LEADING_MARKER = /^(?:[([](?:optional|required)[)\]][.:]?|(?:optional|required)(?:[.:]| -|$))\s*/i;
const BARE_LINK = /^(?:@?\w+(?: \w+)?:?\s+)?<?https?:\/\/\S+$/;

const MAX_COMMENT_LENGTH = 500;
const SIGNS_OF_A_SECRET = {
  assignment: /=/,
  urlWithLoginOrQuery: /:\/\/\S*[@?]/,
  lettersAndDigits: /(?=\S*\d)(?=\S*[a-z])\S{8,}/i,
  disclosure: /\b(?:password|secret|token|key)\b\s*(?::|is\b|was\b)/i,
};
/** A sentence ends at a full stop, or at the end of a line if the next one starts with a capitalised word. */
const SENTENCE_END = /(?<=[.!?])(?<!\b(?:e\.g|i\.e|etc|vs)\.)\s|\n(?=[A-Z][a-z])/;

/** Comments can hold secrets too: an old value, or a note of the real one. One that is too long to search is not safe. */
export function isSafeComment(comment: string): boolean {
  return comment.length <= MAX_COMMENT_LENGTH && !Object.values(SIGNS_OF_A_SECRET).some((sign) => sign.test(comment));
}

const textOf = (comment: string): string => comment.replace(/^#+\s*/, '');

function presenceInComments(comments: readonly string[]): Presence {
  const text = comments.map((comment) => textOf(comment).slice(0, MAX_COMMENT_LENGTH)).join('\n');
  if (SAYS_OPTIONAL.test(text)) return 'optional';
  const sentences = text.split(SENTENCE_END);
  return sentences.some((sentence) => SAYS_REQUIRED.test(sentence) && !CONDITION.test(sentence))
    ? 'required'
    : undefined;
}

function presenceInHeading(heading: readonly string[]): Presence {
  const text = heading.join(' ');
  if (/\boptional\b|\b(?:not|no longer) required\b/i.test(text)) return 'optional';
  return /\b(?:required|mandatory)\b/i.test(text) && !CONDITION.test(text) ? 'required' : undefined;
}

/** The first sentence, if none of its lines may hold a secret. */
function describe(comments: readonly string[], redact: Redact): string {
  const lines = comments
    .map((comment) => textOf(comment).replace(LEADING_MARKER, ''))
    .filter((line) => /\p{L}/u.test(line) && !BARE_LINK.test(line));
  const sentence = lines.join('\n').split(SENTENCE_END)[0]!.split('\n');
  const isSafe = lines.slice(0, sentence.length).every((line) => isSafeComment(line) && redact(line) === line);
  return isSafe ? sentence.join(' ') : '';
}

/** The variables by the index of their line. The further lines of a value are blanked in `lines`. */
function findVariables(text: string, lines: string[], file: string): Map<number, Line> {
  const source = envFileSource(text, file);
  const lookup = new Lookup([source]);
  const commentAfter = (line = ''): string | undefined => COMMENT_AFTER_VALUE.exec(line)?.[2];
  const found = new Map<number, Line>();
  for (const name of source.names()) {
    const { text: written, line, isContinuation } = source.get(name) as Assignment;
    if (isContinuation) continue;
    const sample = attempt(() => lookup.read(name)?.text) ?? written;
    found.set(line - 1, { name, sample, isCommentedOut: false, comment: commentAfter(lines[line - 1]) });
    lines.fill('', line, line + written.split('\n').length - 1);
  }

  const seen = new Set(source.names());
  lines.forEach((line, index) => {
    const [, statement = '', name, written = ''] = COMMENTED_OUT.exec(line) ?? [];
    if (!name || seen.has(name)) return;
    seen.add(name);
    const sample = attempt(() => parseAssignments(statement).get(name)?.text) ?? written.trim();
    found.set(index, { name, sample, isCommentedOut: true, comment: commentAfter(statement) });
  });
  return found;
}

export function readSample(file: string): SampleVariable[] {
  const text = readText(disk!, resolve(startFolder, file), file);
  const lines = text.split(/\r\n?|\n/).map((line) => line.trim());
  const found = findVariables(text, lines, file);
  const redact = redactor(
    [...found.values()].flatMap(({ name, sample }) => (holdsSecret(name, sample) ? [sample] : [])),
  );
  const variables: SampleVariable[] = [];
  let comments: string[] = [];
  let ofBanner: Presence;
  let ofTitle: Presence;

  lines.forEach((line, index) => {
    if (line.startsWith('#') && !COMMENTED_OUT.test(line)) return void comments.push(line);
    const variable = found.get(index);
    const { banner, title, rest } = variable
      ? sortComments(comments, variable.name, found.get(index + 1)?.name)
      : { banner: bannerIn(comments), title: undefined, rest: [] };
    if (banner.length) ofBanner = presenceInHeading(banner);
    if (comments.length || !line) ofTitle = presenceInHeading(title ? [title] : []);
    comments = [];
    if (!variable || isControlVariable(variable.name)) return;

    const { name, sample, isCommentedOut, comment } = variable;
    const after = comment ? [comment] : [];
    const own = isCommentedOut ? 'optional' : presenceInComments([...after, ...rest]);
    const isOptional = (own ?? ofTitle ?? ofBanner ?? (sample.trim() ? 'required' : 'optional')) === 'optional';
    const description = describe(after, redact) || describe(rest, redact);
    variables.push({ name, sample, description, isOptional, isUndecided: isOptional && !own });
  });
  return variables;
}

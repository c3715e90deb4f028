export const COMMENT_ADVICE =
  "ends in what looks like a comment, which systemd and Docker's --env-file leave in the value. Put the comment on a line of its own.";

/** A # with a space on each side, or a wide gap before it. `Order #5` and `C# shop` have none. */
export function hasComment(text: string): boolean {
  return !text.trim().includes('\n') && /[^\s#](?:[ \t]{2,}#|\t#| #+ (?!\d))/.test(text);
}

/** Weaker signs of a comment. A # with no space near it is part of a password or a URL as often as not. */
const POSSIBLE_COMMENTS = [
  // value# words, but not C# shop.
  /^\S{2,}#+ +[a-z]/i,
  // value#several words, and value #several words.
  /^\S{2,} ?#+[a-z]+ [a-z]/i,
  // "value"#note, where the quotes were left too.
  /^(?:"[^"]*"|'[^']*') ?# ?[a-z][a-z ]*$/i,
  // A value with a digit or a sign in it, unlike the first word of "Follow #shop", and then #note.
  /^(?=\S*[^a-z\s,])\S{2,}(?<!,) #[a-z]/i,
];

export function mayHaveComment(written: string): boolean {
  const text = written.trim();
  return !text.includes('\n') && POSSIBLE_COMMENTS.some((pattern) => pattern.test(text));
}

// The pattern is built on first use: as a literal, it would load the engine's Unicode tables at every start-up.
let unicodePunctuation: RegExp | undefined;

function foldUnicode(name: string): string {
  unicodePunctuation ??= new RegExp('[^\\p{L}\\p{M}\\p{N}]', 'gu');
  // The name goes through lower case, so that letters with two capitals, such as ß, end up alike.
  const capitals = name.normalize('NFKC').toLowerCase().toUpperCase();
  return capitals.normalize('NFKC').replace(unicodePunctuation, '');
}

/** The form in which names are compared: no case, no punctuation, one Unicode normal form. */
export function fold(name: string): string {
  let folded = '';
  for (const character of name.toUpperCase()) {
    if (character > '~') return foldUnicode(name);
    if ((character >= 'A' && character <= 'Z') || (character >= '0' && character <= '9')) folded += character;
  }
  return folded;
}

/** `PreProd`, `pre_prod` and `Pre Prod` give `pre-prod`. */
export function kebabCase(name: string): string {
  const spaced = name.replace(/([a-z\d])([A-Z])|([A-Z])([A-Z][a-z]{2})/g, '$1$3 $2$4');
  return wordsIn(spaced).join('-').toLowerCase();
}

/** The runs of letters and digits in a name. */
export function wordsIn(name: string): string[] {
  const letters = Array.from(name.normalize('NFKC'), (letter) => (fold(letter) ? letter : ' '));
  return letters.join('').split(' ').filter(Boolean);
}

/* eslint-disable @typescript-eslint/no-non-null-assertion -- The loops keep every index within its row. */
/** Edits between two names, where swapping neighbours counts as one. */
function distance(a: string, b: string): number {
  let older: number[] = [];
  let previous = Array.from({ length: b.length + 1 }, (_, index) => index);
  for (let i = 0; i < a.length; i++) {
    const row = [i + 1];
    for (let j = 0; j < b.length; j++) {
      const inserted = row[j]! + 1;
      const deleted = previous[j + 1]! + 1;
      const replaced = previous[j]! + (a[i] === b[j] ? 0 : 1);
      const isSwap = i > 0 && j > 0 && a[i] === b[j - 1] && a[i - 1] === b[j];
      row.push(Math.min(inserted, deleted, replaced, isSwap ? older[j - 1]! + 1 : Infinity));
    }
    older = previous;
    previous = row;
  }
  return previous[b.length]!;
}
/* eslint-enable @typescript-eslint/no-non-null-assertion */

/** The known name that `name` is most likely a slip for. */
export function nearest(name: string, known: Iterable<string>, maxEdits = 2): string | undefined {
  const wanted = fold(name);
  let best: string | undefined;
  let limit = Math.min(maxEdits, Math.floor(wanted.length / 4));
  for (const candidate of known) {
    if (Math.abs(candidate.length - name.length) > 3) continue;
    const edits = distance(wanted, fold(candidate));
    if (edits > limit) continue;
    best = candidate;
    limit = edits - 1;
  }
  return best;
}

export function didYouMean(name: string, known: readonly string[]): string {
  const guess =
    nearest(name, known) ?? known.find((candidate) => name.length > 2 && fold(candidate).startsWith(fold(name)));
  return guess ? ` Did you mean ${guess}?` : '';
}

/** `minSize` beside `maxSize`, or `host2` beside `host1`, is a pair and no slip. */
export function isPair(a: string, b: string): boolean {
  const stem = (name: string): string => name.replace(/min|max|\d+/gi, '');
  return stem(a) === stem(b);
}

/** Whether two folded names are at most one edit apart. Unlike `nearest`, it is cheap enough for every start. */
export function isSlip(a: string, b: string): boolean {
  if (a.length < 4 || Math.abs(a.length - b.length) > 1) return false;
  let at = 0;
  while (at < a.length && a[at] === b[at]) at++;
  const endsAlike = (inA: number, inB: number): boolean => a.slice(at + inA) === b.slice(at + inB);
  const isSwap = a[at] === b[at + 1] && a[at + 1] === b[at] && endsAlike(2, 2);
  return isSwap || endsAlike(1, 1) || endsAlike(1, 0) || endsAlike(0, 1);
}

/** The names that a line of a .env file refers to, as in `${NAME}`. */
export function bracedNames(text: string): string[] {
  return text.match(/(?<=\$\{)\w+/g) ?? [];
}

/** The names that a shell would expand, as in `$NAME` or `${NAME}`. */
export function shellNames(text: string): string[] {
  return text.match(/(?<=\$\{?)\w+/g) ?? [];
}

// Built on first use: as a literal, it would load the engine's Unicode tables at every start-up.
let unicodePunctuation: RegExp | undefined;

function foldUnicode(name: string): string {
  unicodePunctuation ??= new RegExp('[^\\p{L}\\p{M}\\p{N}]', 'gu');
  // Through lower case, so that letters with two capitals, such as ß, end up alike.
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

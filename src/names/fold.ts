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
  const isPlainWord = /^[a-zA-Z\d]*$/.test(name);
  if (isPlainWord) return name.toUpperCase();
  const isAscii = /^[ -~]*$/.test(name);
  return isAscii ? name.toUpperCase().replace(/[^A-Z\d]/g, '') : foldUnicode(name);
}

let punctuation: RegExp | undefined;

/** The form in which names are compared: no case, no punctuation, one Unicode normal form. */
export function fold(name: string): string {
  if (/^[a-zA-Z\d]*$/.test(name)) return name.toUpperCase();
  if (!/[^ -~]/.test(name)) return name.toUpperCase().replace(/[^A-Z\d]/g, '');
  // Not a literal: the engine would load its Unicode tables at start-up, for everyone.
  punctuation ??= new RegExp('[^\\p{L}\\p{M}\\p{N}]', 'gu');
  return name.normalize('NFKC').toLowerCase().toUpperCase().normalize('NFKC').replace(punctuation, '');
}

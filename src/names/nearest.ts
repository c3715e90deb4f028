import { fold } from './fold';

/** Edits between two names, where swapping neighbours counts as one. */
function distance(a: string, b: string): number {
  let older: number[] = [];
  let previous = Array.from({ length: b.length + 1 }, (_, index) => index);
  for (let i = 0; i < a.length; i++) {
    const row = [i + 1];
    for (let j = 0; j < b.length; j++) {
      const swap = i && j && a[i] === b[j - 1] && a[i - 1] === b[j] ? older[j - 1]! + 1 : Infinity;
      row.push(Math.min(row[j]! + 1, previous[j + 1]! + 1, previous[j]! + (a[i] === b[j] ? 0 : 1), swap));
    }
    older = previous;
    previous = row;
  }
  return previous[b.length]!;
}

/** The known name that `name` is most likely a slip for. */
export function nearest(name: string, known: Iterable<string>): string | undefined {
  const wanted = fold(name);
  let best: string | undefined;
  let limit = Math.min(2, wanted.length >> 2);
  for (const candidate of known) {
    if (Math.abs(candidate.length - name.length) > 3) continue;
    const edits = distance(wanted, fold(candidate));
    if (edits <= limit) [best, limit] = [candidate, edits - 1];
  }
  return best;
}

export function didYouMean(name: string, known: readonly string[]): string {
  const guess =
    nearest(name, known) ?? known.find((candidate) => name.length > 2 && fold(candidate).startsWith(fold(name)));
  return guess ? ` Did you mean ${guess}?` : '';
}

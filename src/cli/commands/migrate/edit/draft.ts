import type { Range } from '../../../syntax/tree';

/** Text that takes the place of a range, which is empty for an insertion. */
export interface Edit extends Range {
  readonly text: string;
}

/** A text and the changes to it. Every position is one in the original. */
export class Draft {
  readonly original: string;
  readonly #edits: Edit[] = [];

  constructor(original: string) {
    this.original = original;
  }

  replace({ start, end }: Range, text: string): void {
    // As in `return+process.env.A`.
    const joinsWord = end > start && /^[\w$]{2}$/.test(this.original.charAt(start - 1) + text.charAt(0));
    this.#edits.push({ start, end, text: joinsWord ? ` ${text}` : text });
  }

  insert(position: number, text: string): void {
    this.replace({ start: position, end: position }, text);
  }

  remove(range: Range): void {
    this.replace(range, '');
  }

  /** In order, with those that overlap made one. A replacement inside a wider one is dropped. */
  get edits(): Edit[] {
    const isInsertion = ({ start, end }: Edit): number => Number(start === end);
    const merged: Edit[] = [];
    const sorted = this.#edits.toSorted(
      (a, b) => a.start - b.start || isInsertion(b) - isInsertion(a) || b.end - a.end,
    );
    for (const edit of sorted) {
      const last = merged.at(-1);
      if (!last || last.end <= edit.start) merged.push(edit);
      else if (isInsertion(edit) || edit.end > last.end)
        merged.splice(-1, 1, { start: last.start, end: Math.max(last.end, edit.end), text: last.text + edit.text });
    }
    return merged;
  }

  toString(): string {
    let done = 0;
    let result = '';
    for (const { start, end, text } of this.edits) {
      result += this.original.slice(done, start) + text;
      done = end;
    }
    return result + this.original.slice(done);
  }
}

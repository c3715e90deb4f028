/** A number such as `010` or `1.10`, which one program passes on as it is written, and another as 8 or 1.1. */
export class AmbiguousNumber {
  readonly text: string;

  constructor(text: string) {
    this.text = text;
  }

  toString(): string {
    return this.text;
  }
}

/** A number in a file, in a form that loses none of its digits. */
export function exactNumber(text: string): number | bigint | AmbiguousNumber {
  if (String(Number(text)) === text) return Number(text);
  return /^-?[1-9]\d*$/.test(text) ? BigInt(text) : new AmbiguousNumber(text);
}

/** A value such as `010` or `NO`, which one program passes on as it is written, and another as 8 or false. */
export class AmbiguousScalar {
  readonly text: string;

  constructor(text: string) {
    this.text = text;
  }

  toString(): string {
    return this.text;
  }
}

/** A number in a file, in a form that loses none of its digits. */
export function exactNumber(text: string): number | bigint | AmbiguousScalar {
  if (String(Number(text)) === text) return Number(text);
  return /^-?[1-9]\d*$/.test(text) ? BigInt(text) : new AmbiguousScalar(text);
}

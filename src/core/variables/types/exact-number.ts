/** Whether a number would lose what is written: the last digits of a long id, or all of a huge or tiny amount. */
export function losesDigits(written: string): boolean {
  const size = Math.abs(Number(written));
  const digits = written.replace(/e.*|\D/gi, '').replace(/^0+/, '');
  if (size === 0 || size === Infinity) return digits !== '';
  return size > Number.MAX_SAFE_INTEGER && /[1-9]/.test(digits.slice(15));
}

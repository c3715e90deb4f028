export function isWrappedInQuotes(text: string): boolean {
  return /^(["']).*\1$/s.test(text.trim());
}

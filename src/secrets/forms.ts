import { attempt } from '../errors/thrown';

/** A shorter piece of Base64 would turn up in other text by chance. */
const MIN_BASE64_PIECE = 8;

function urlForms(secret: string): string[] {
  const component = encodeURIComponent(secret);
  const inLowerCase = component.replace(/%../g, (escape) => escape.toLowerCase());
  const asFormField = new URLSearchParams({ '': secret }).toString().slice(1);
  const asAxiosHasIt = component.replace(/%(?:3A|24|2C)/g, decodeURIComponent).replaceAll('%20', '+');
  return [component, inLowerCase, asFormField, asAxiosHasIt, encodeURI(secret)];
}

/** The characters that a secret alone decides, when `offset` other bytes of a group of three come before it. */
function base64Piece(bytes: string, offset: number): string {
  const start = Math.ceil((offset * 4) / 3);
  const end = Math.floor(((offset + bytes.length) * 4) / 3);
  return btoa(' '.repeat(offset) + bytes).slice(start, end);
}

/** By itself, or inside a longer text such as `user:password`, in both alphabets. */
function base64Forms(secret: string): string[] {
  const bytes = encodeURIComponent(secret).replace(/%(..)/g, (_, hex: string) =>
    String.fromCharCode(parseInt(hex, 16)),
  );
  const whole = btoa(bytes);
  const pieces = [0, 1, 2].map((offset) => base64Piece(bytes, offset));
  const forms = [whole, whole.replaceAll('=', ''), ...pieces.filter((piece) => piece.length >= MIN_BASE64_PIECE)];
  return [...forms, ...forms.map((form) => form.replaceAll('+', '-').replaceAll('/', '_'))];
}

/** As JSON or `util.inspect` quotes it, by itself or within JSON, as when a request's body is logged. */
function escapedForms(secret: string): string[] {
  const inJson = (text: string): string => JSON.stringify(text).slice(1, -1);
  return [secret, inJson(secret)].flatMap((text) => {
    const inspected = inJson(text).replaceAll('\\"', '"');
    return [inJson(text), inspected, inspected.replaceAll("'", "\\'")];
  });
}

/** A printer may break a key apart at its line ends. A line with spaces or a label is no piece of one. */
function keyLines(secret: string): string[] {
  return secret.includes('\n') ? secret.split(/\r?\n/).filter((line) => /^[\w+/=]{24,}$/.test(line)) : [];
}

const ENCODINGS: readonly ((secret: string) => string[])[] = [
  (secret) => [secret.trim()],
  escapedForms,
  keyLines,
  (secret) => [decodeURIComponent(secret)],
  urlForms,
  base64Forms,
];

/** The ways in which code may have written a secret into other text. */
export function formsOf(secret: string): string[] {
  // A stray % or half a surrogate pair has no form in a URL.
  return ENCODINGS.flatMap((encode) => attempt(() => encode(secret)) ?? []);
}

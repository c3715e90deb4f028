import { secretsIn } from '../reporting/held-values';
import { secretFinder } from '../reporting/secret-search';
import { isForBrowsers, isMasked, processSecrets, type HeldValue } from '../secrets/secrecy';
import { attempt } from '../util/thrown';

/** Gives a variable whose secret a string holds. */
export type FindLeak = (text: string) => HeldValue | undefined;

/** Encoders differ in what they escape, so the text is also searched with all its escapes undone. */
function withoutEscapes(text: string): string {
  return text.replace(/(?:%[\da-f]{2})+/gi, (escapes) => attempt(() => decodeURIComponent(escapes)) ?? escapes);
}

/** Another program's POSTGRES_PASSWORD=example must not refuse example.com. */
function isUnmistakable({ text }: HeldValue): boolean {
  return text.length >= 12;
}

/** Searches for what a browser must not see: the secrets among `held`, and those of the process. */
export function leakFinder(held: readonly HeldValue[]): FindLeak {
  const isDeclared = (name: string): boolean => held.some((value) => value.name === name);
  const publicTexts = held.filter(isForBrowsers).map(({ text }) => text);
  const undeclared = processSecrets().filter(({ name, text }) => !isDeclared(name) && !publicTexts.includes(text));
  const [long, short] = [undeclared.filter(isUnmistakable), undeclared.filter((value) => !isUnmistakable(value))];
  // Secrets first, so that one is named and not a variable that refers to it.
  const suspects = [...held.filter(isMasked), ...held.filter((value) => !isMasked(value)), ...long];
  const finders = suspects
    .filter((value) => !isForBrowsers(value))
    // The keys of a secret's JSON are everyday words.
    .map((value) => ({ value, secrets: secretsIn(value, 'values') }))
    .filter(({ secrets }) => secrets.length)
    .map(({ value, secrets }) => ({ value, find: secretFinder(secrets) }));
  return (text) => {
    const spellings = [...new Set([text, withoutEscapes(text)])];
    const within = finders.find(({ find }) => spellings.some((spelling) => find(spelling).length));
    return within?.value ?? short.find((value) => value.text === text && !isForBrowsers(value));
  };
}

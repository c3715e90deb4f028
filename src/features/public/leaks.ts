import { attempt } from '../../core/base/thrown';
import { secretFinder } from '../../core/reporting/secret-search';
import { secretsIn } from '../../core/reporting/secret-values';
import { isForBrowsers, isMasked, processSecrets, type VariableValue } from '../../core/secrets/secrecy';

/** Gives a variable whose secret a string holds. */
export type FindLeak = (text: string) => VariableValue | undefined;

/** Encoders differ in what they escape, so the text is also searched with all its escapes undone. */
function withoutEscapes(text: string): string {
  return text.replace(/(?:%[\da-f]{2})+/gi, (escapes) => attempt(() => decodeURIComponent(escapes)) ?? escapes);
}

/**
 * Whether a secret is distinctive enough to search for. Another program's POSTGRES_PASSWORD=example must not make
 * example.com a leak.
 */
function isUnmistakable({ text }: VariableValue): boolean {
  return text.length >= 12;
}

/** Returns a function that searches a text for the secrets of these variables and of the process. */
export function leakFinder(variables: readonly VariableValue[]): FindLeak {
  const isDeclared = (name: string): boolean => variables.some((value) => value.name === name);
  const publicTexts = variables.filter(isForBrowsers).map(({ text }) => text);
  const undeclared = processSecrets().filter(({ name, text }) => !isDeclared(name) && !publicTexts.includes(text));
  const [long, short] = [undeclared.filter(isUnmistakable), undeclared.filter((value) => !isUnmistakable(value))];
  // Check secrets first, so that the error names the secret and not a variable that refers to it.
  const suspects = [...variables.filter(isMasked), ...variables.filter((value) => !isMasked(value)), ...long];
  const finders = suspects
    .filter((value) => !isForBrowsers(value))
    // Leave out the keys of a JSON secret, since they are ordinary words.
    .map((value) => ({ value, secrets: secretsIn(value, 'values') }))
    .filter(({ secrets }) => secrets.length)
    .map(({ value, secrets }) => ({ value, find: secretFinder(secrets) }));
  return (text) => {
    const spellings = [...new Set([text, withoutEscapes(text)])];
    const within = finders.find(({ find }) => spellings.some((spelling) => find(spelling).length));
    return within?.value ?? short.find((value) => value.text === text && !isForBrowsers(value));
  };
}

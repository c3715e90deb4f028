import { isText } from '../../objects/objects';
import { isHidden } from '../../secrets/secrecy';
import { explainAmbiguity } from '../../sources/dotenv/ambiguities';
import { readingsBehind, type Reading } from '../../sources/lookup';
import { handoverOf, placeOf, type Definition } from '../../sources/source';
import type { Outcome } from '../../variables/evaluate';
import { COMMENT_ADVICE, hasComment, isWrappedInQuotes, mayHaveComment } from '../../variables/leftovers';
import { fromHelmNumber } from '../../variables/types/helm-number';
import type { Finding, Scene } from './warning';

/** What a platform or a tool should have replaced with the real value, and which of them that is. */
const REFERENCES: readonly (readonly [RegExp, string])[] = [
  [/^@Microsoft\.(?:KeyVault|AppConfiguration)\(.*\)$/i, 'an Azure reference'],
  [/^op:\/\/[^/]+\/.+$/, 'a 1Password reference'],
  [/^\{\{resolve:.*\}\}$/, 'a CloudFormation reference'],
  [/^\$\{\{.*\}\}$/, "a CI system's expression"],
];
const VARIABLE_REFERENCE = /^\$(?:\{[A-Za-z_][\w.-]*(?::?[-?+][^}]*)?\}|\([A-Za-z_][\w.-]*\))$/;
const MISSING_HOST = /:\/\/(?:\S*@)?(?:undefined|null)(?:[:/?#,]|$)/;

/** The text of a variable that is set and that its type has taken. Otherwise ''. */
export function takenText({ state, reading }: Outcome): string {
  return state === 'set' ? reading!.text : '';
}

/** A message that starts with the variable's place and name. */
export function about({ name, reading }: Outcome, problem: string): string {
  return `${placeOf(reading!.definition)}: ${name} ${problem}`;
}

export function explainLine(definition: Definition): Finding | undefined {
  if (definition.kind !== 'assignment' || !definition.ambiguity) return undefined;
  const { name, ambiguity } = definition;
  return { code: ambiguity, message: `${placeOf(definition)}: ${name} ${explainAmbiguity(ambiguity)}` };
}

/** Another tool would read its line differently, or the line that decides a name which it refers to. */
export function ambiguousLine({ reading }: Outcome, { evaluation }: Scene): Finding | undefined {
  if (reading?.definition.kind !== 'assignment') return undefined;
  const [own, ...behind] = readingsBehind(reading).map(({ definition }) => definition);
  const deciding = behind.length
    ? Array.from(evaluation.lookup.referenced.values(), ({ definition }) => definition)
    : [];
  return [own!, ...behind.filter((line) => deciding.includes(line))].map(explainLine).find(Boolean);
}

function referenceKind({ text, definition }: Reading): string | undefined {
  const whole = text.trim();
  // A .env file's own references are expanded, so one that is left there was written as text.
  if (definition.kind !== 'assignment' && VARIABLE_REFERENCE.test(whole)) return 'a reference to another variable';
  return REFERENCES.find(([pattern]) => pattern.test(whole))?.[1];
}

export function unresolvedValue(outcome: Outcome): string | undefined {
  const kind = outcome.reading && referenceKind(outcome.reading);
  return kind && about(outcome, `holds ${kind}, not a value. Check what should have resolved it.`);
}

/** A program may resolve such references itself, so start-up looks only at secrets. */
export function unresolvedSecret(outcome: Outcome): string | undefined {
  const message = unresolvedValue(outcome);
  return message && isHidden(outcome) ? message : undefined;
}

/** Nothing has parsed the line that it came from. `objenv run` has, for the values that it hands over. */
function mayKeepComment(outcome: Outcome): boolean {
  if (!takenText(outcome).includes('#')) return false;
  const { definition } = outcome.reading!;
  return definition.kind === 'text' && !handoverOf(definition) && !outcome.spec.type.takesQuotes;
}

export function leftoverComment(outcome: Outcome): string | undefined {
  return mayKeepComment(outcome) && hasComment(takenText(outcome)) ? about(outcome, COMMENT_ADVICE) : undefined;
}

export function possibleComment(outcome: Outcome): string | undefined {
  const isPossible = mayKeepComment(outcome) && mayHaveComment(takenText(outcome));
  return isPossible ? about(outcome, COMMENT_ADVICE) : undefined;
}

export function missingHost(outcome: Outcome): string | undefined {
  if (!MISSING_HOST.test(takenText(outcome).trim())) return undefined;
  return about(outcome, 'has for its host the word that a script writes for a missing value. Set the real one.');
}

export function helmNumber(outcome: Outcome): string | undefined {
  const text = takenText(outcome);
  if (outcome.value !== text || fromHelmNumber(text) === text) return undefined;
  return about(outcome, 'is a large number as Helm writes it. Put it in quotes in the values file.');
}

export function severalLines(outcome: Outcome): string | undefined {
  const { spec, value } = outcome;
  if (!spec.type.parts || typeof value !== 'object' || !value) return undefined;
  const text = takenText(outcome).trim();
  const hasLines = (item: unknown): boolean => isText(item) && item.includes('\n') && !item.startsWith('-----');
  const isJson = text.startsWith('[') || text.startsWith('{');
  if (!text.includes('\n') || isJson || !Object.values(value).some(hasLines)) return undefined;
  return about(outcome, 'has several lines, which do not separate its items. Put its separator between them.');
}

export function quotedValue(outcome: Outcome): string | undefined {
  if (!isWrappedInQuotes(takenText(outcome)) || outcome.spec.type.takesQuotes) return undefined;
  return about(outcome, 'is wrapped in quotes that are part of its value. Remove them if they are not meant.');
}

export function quotedSecret(outcome: Outcome): string | undefined {
  const message = quotedValue(outcome);
  return message && isHidden(outcome) ? message : undefined;
}

export function finalLineEnd(outcome: Outcome): string | undefined {
  const text = takenText(outcome);
  // A key or a certificate ends in one by its format.
  if (!(text.endsWith('\n') || text.endsWith('\r')) || text.trimEnd().endsWith('-----')) return undefined;
  if (!isHidden(outcome)) return undefined;
  return about(outcome, 'ends in a line end, as after "echo" without -n. Set it again without one.');
}

import { MASK, type Redact } from '../../core/secrets/credentials';
import { isMasked } from '../../core/secrets/secrecy';
import { signOfName } from '../../core/secrets/secret-names';

/** A member of a class, as text. */
interface Code {
  readonly name: string;
  readonly source: string;
}

/** A string literal, with the key or variable that it is given to. */
const LITERAL = /(?:(\b\w+|'[\w.-]+'|"[\w.-]+")(\s*(?::|=|\?\?|\|\|)\s*))?(['"`])(?:\\.|(?!\3)[^\\])*\3/g;
/** `this` or `this.vars` as a whole, except where it is destructured. */
const WHOLE_INSTANCE = /(?<!\} ?= ?)\bthis(?:\.vars\b(?!\??\.)|\s*[,)[])/;

/** Masks a literal if the member, or the key or variable before it, is named like a secret. */
export function redactInCode({ name, source }: Code, redact: Redact): string {
  return redact(source).replace(LITERAL, (literal, key: string = '', between: string = '') =>
    [name, key.replace(/['"]/g, '')].some((word) =>
      isMasked({ name: word, value: literal.slice(key.length + between.length + 1, -1) }),
    )
      ? key + between + MASK
      : literal,
  );
}

/** Whether some code names one of these secrets, or passes on the whole instance. */
export function drawsOn(source: string, secretNames: ReadonlySet<string>): boolean {
  if (secretNames.size && WHOLE_INSTANCE.test(source)) return true;
  const words = source.match(/#?[\w$]+/g) ?? [];
  const readsProcess = source.includes('process.env');
  // A constant or a local variable with such a name. A key or a property has a rule of its own.
  const variables = source.match(/(?<![\w$.'"-])[\w$]+(?![\w$'"-]|\s*[:(])/g) ?? [];
  if (variables.some((word) => ['sure', 'server'].includes(signOfName(word)))) return true;
  return words.some((word) => secretNames.has(word) || (readsProcess && signOfName(word) !== 'none'));
}

/**
 * `secretNames`, and the members that may draw on them, going by their source. A search for the secret's text would
 * miss a value that is hashed or cut from it.
 */
export function namesDerivedFrom(secretNames: Iterable<string>, members: readonly Code[]): Set<string> {
  const names = new Set(secretNames);
  for (;;) {
    const more = members.filter(({ name, source }) => !names.has(name) && drawsOn(source, names));
    if (!more.length) return names;
    for (const { name } of more) names.add(name);
  }
}

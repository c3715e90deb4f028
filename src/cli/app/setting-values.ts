import { inspect } from 'node:util';
import { runInNewContext } from 'node:vm';
import { InvalidVariablesError, NotImplementedError, ObjenvError } from '../../core/base/errors';
import { defineHidden, isPromise } from '../../core/base/objects';
import { codeOf, isOwnError, messageOf } from '../../core/base/thrown';
import { lineage } from '../../core/classes/class-info';
import type { Entry } from '../../core/classes/registry';
import { fragmentRedactor, redactor } from '../../core/reporting/redact';
import { resolvedValues } from '../../core/reporting/secret-values';
import { resourcesOfClass } from '../../core/resources/definitions';
import { MASK, type Redact } from '../../core/secrets/credentials';
import { isMasked } from '../../core/secrets/secrecy';
import { signOfName } from '../../core/secrets/secret-names';
import { namesDerivedFrom } from '../syntax/secrets-in-code';
import { contained } from './loading/user-code';
import type { ClassCatalog, Member } from './members';
import { construct, type ClassResolution } from './plan-app';
import { maskFields, secrecyOf } from './secret-fields';

export interface SettingValue {
  readonly status: 'returned' | 'threw' | 'hung' | 'skipped';
  /** Masked. */
  readonly text: string;
  /** Not masked: only for comparing. */
  readonly raw: unknown;
}

const HUNG = Symbol('hung');
const NOT_BUILT = 'OBJENV_NOT_BUILT';

export const UNCALLED_WHEN_COMPILED =
  'No setting was called: compiled classes do not show which methods are actions. Name those to call, as in "objenv show port --values".';

/** Makes each resource of an object throw when it is called. Gives a function that undoes that. */
function disableResources(holder: object, names: Iterable<string>): () => void {
  const originals = Object.getOwnPropertyDescriptors(holder);
  const own = [...names].filter((name) => Object.hasOwn(originals, name));
  for (const name of own) {
    defineHidden(holder, name, () => {
      throw new ObjenvError(NOT_BUILT, `needs the resource ${name}(), which the command never builds`);
    });
  }
  return () => own.forEach((name) => Object.defineProperty(holder, name, originals[name]!));
}

/** The variables that are secret or hold a secret, and the members that may draw on them. */
function namesDerivedFromSecrets(
  definitions: readonly Member[],
  resolution: ClassResolution,
  redact: Redact,
): Set<string> {
  const variables = resolvedValues(resolution).filter(
    (variable) => isMasked(variable) || redact(variable.text) !== variable.text,
  );
  const secretNames = [...variables, ...definitions.filter((member) => member.secret)].map(({ name }) => name);
  const members = definitions.map(({ name, source, constructorSource }) => ({
    name,
    source: constructorSource ?? source,
  }));
  return namesDerivedFrom(secretNames, members);
}

function describeThrow(error: unknown, mayHoldSecret: boolean, secrets: readonly string[]): SettingValue {
  const notBuilt = [error, (error as Error | undefined)?.cause].find((thrown) => codeOf(thrown) === NOT_BUILT);
  if (notBuilt)
    return {
      status: 'skipped',
      text: `${notBuilt === error ? '' : 'the constructor '}${messageOf(notBuilt)}`,
      raw: undefined,
    };
  const isOurs = isOwnError(error);
  const issue = isOurs ? (error as Partial<InvalidVariablesError>).issues?.[0] : undefined;
  const message = issue ? `${issue.name} is ${issue.kind}` : messageOf(error).split('\n')[0]!;
  const threw = (text: string): SettingValue => ({ status: 'threw', text: `throws: ${text}`, raw: message });
  if (isOurs) return threw(message);
  if (mayHoldSecret)
    return threw(`${(error as Error | undefined)?.name ?? 'a value'}, whose message may hold a secret`);
  return threw(fragmentRedactor(secrets)(message));
}

/** The result is boxed, since awaiting a query builder would run its query. */
async function call(instance: object, { name, kind }: Member, timeout: number): Promise<{ value: unknown }> {
  const settings = instance as Record<string, () => unknown>;
  let result: unknown;
  try {
    // The vm's watchdog is the one thing that can stop an endless loop.
    result = runInNewContext(
      'read()',
      { read: () => (kind === 'method' ? settings[name]!() : settings[name]) },
      { timeout },
    );
  } catch (error) {
    if (codeOf(error) === 'ERR_SCRIPT_EXECUTION_TIMEOUT') return { value: HUNG };
    throw error;
  }
  return { value: result };
}

/** A method that returns nothing has no value to show, and may well delete something. An override of a `void` one counts. */
function callableSettings(entry: Entry, catalog: ClassCatalog, named: readonly string[] | undefined): Member[] {
  if (catalog.isCompiled && !named) return [];
  const voidNames = catalog.definitionsOf(entry).flatMap(({ name, isVoid }) => (isVoid ? [name] : []));
  return catalog
    .membersOf(entry)
    .filter(({ isPublic, takesArguments, returnsNothing }) => isPublic && !takesArguments && !returnsNothing)
    .filter(({ name, isResource }) => !isResource && !voidNames.includes(name) && (!named || named.includes(name)));
}

/**
 * Calls each public setting that needs no arguments and returns a value, or only the `named` ones. `secrets` may hold
 * other environments' too.
 */
export async function callSettings(
  resolution: ClassResolution,
  catalog: ClassCatalog,
  timeout: number,
  secrets: readonly string[],
  named?: readonly string[],
): Promise<Map<string, SettingValue>> {
  const redact = redactor(secrets);
  const entry = resolution.plan.selectedClass;
  const derived = namesDerivedFromSecrets(catalog.definitionsOf(entry), resolution, redact);
  // A variable that is passed on as it is can show what is not secret in it, such as a URL's host.
  const redactWholly: Redact = (text) =>
    redact(text) !== text && resolution.results.some(({ value }) => value === text) ? redact(text) : MASK;
  const members = callableSettings(entry, catalog, named);

  const returned = (member: Member, raw: unknown): SettingValue => {
    const hasSecretName = signOfName(member.name) !== 'none' && typeof raw !== 'number';
    const masked = maskFields(
      raw,
      hasSecretName || secrecyOf(member, entry.Class, catalog, derived),
      redactWholly,
      redact,
    );
    const text = member.secret
      ? MASK
      : inspect(masked, { breakLength: Infinity, compact: true, depth: 2, maxStringLength: 200, maxArrayLength: 20 });
    return { status: 'returned', text: text.replaceAll(`'${MASK}'`, MASK), raw };
  };
  const threw = (member: Member, error: unknown): SettingValue =>
    describeThrow(error, derived.has(member.name), secrets);

  if (!members.length) return new Map();
  // In every class of the lineage, so that neither the constructor nor a call of `super` builds one.
  const resources = [...resourcesOfClass(entry.Class).keys()];
  const undos = lineage(entry.Class).map((Class) => disableResources(Class.prototype as object, resources));
  return contained(async () => {
    let instance: object;
    try {
      instance = construct(resolution);
      disableResources(instance, resources);
    } catch (error) {
      return new Map(members.map((member) => [member.name, threw(member, error)]));
    }
    const started = members.map(async (member) => {
      if (member.isAbstract) throw new NotImplementedError(entry.key, member.name);
      return call(instance, member, timeout);
    });
    // The clock starts after the synchronous parts, so that one endless loop does not use up the others' time.
    const deadline = new Promise((resolve) => setTimeout(resolve, timeout, HUNG));
    const results = members.map(async (member, index): Promise<[string, SettingValue]> => {
      try {
        const { value } = await started[index]!;
        const raw = isPromise(value) ? await Promise.race([value, deadline]) : value;
        return [
          member.name,
          raw === HUNG ? { status: 'hung', text: `hangs: no answer in ${timeout} ms`, raw } : returned(member, raw),
        ];
      } catch (error) {
        return [member.name, threw(member, error)];
      }
    });
    return new Map(await Promise.all(results));
  }).finally(() => undos.forEach((undo) => undo()));
}

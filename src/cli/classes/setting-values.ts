import { inspect } from 'node:util';
import { runInNewContext } from 'node:vm';
import { codeOf, messageOf } from '../../errors/objenv-error';
import { isPromise } from '../../objects/objects';
import { fragmentHider, hider, MASK, maskValue, type Hide } from '../../secrets/hide';
import { looksSecret } from '../../secrets/names';
import { isHidden } from '../../variables/secrets';
import { defaultText } from '../../variables/spec';
import { construct } from '../project/construct';
import type { Target } from '../project/target';
import { contained } from '../project/user-code';
import type { ClassCatalog, Member } from './members';

export interface SettingValue {
  readonly status: 'returned' | 'threw' | 'hung';
  /** Masked. */
  readonly text: string;
  /** Not masked: only for comparing. */
  readonly raw: unknown;
}

const HUNG = Symbol('hung');

/**
 * The members that may draw on a secret, going by their source. A search for the secret's text would miss a value
 * that is encoded, hashed or cut from it.
 */
function namesDerivedFromSecrets(definitions: readonly Member[], { evaluation }: Target, hide: Hide): Set<string> {
  const names = new Set(definitions.flatMap((member) => (member.secret ? [member.name] : [])));
  for (const outcome of evaluation.outcomes) {
    const text = outcome.reading?.text || defaultText(outcome.spec) || '';
    if (isHidden(outcome) || hide(text) !== text) names.add(outcome.name);
  }
  const mayReadAnyVariable = (source: string): boolean =>
    names.size > 0 && /(?<!\} ?= ?)\bthis(?:\.vars\b(?!\??\.)|\s*[,)[])/.test(source);
  for (let known = -1; known < names.size;) {
    known = names.size;
    for (const { name, source: own, constructorSource: source = own } of definitions) {
      if (
        mayReadAnyVariable(source) ||
        source
          .match(/#?[\w$]+/g)
          ?.some((word) => names.has(word) || (source.includes('process.env') && looksSecret(word)))
      )
        names.add(name);
    }
  }
  return names;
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

/** Calls each public setting that needs no arguments. `secrets` may hold other environments' too. */
export async function callSettings(
  target: Target,
  catalog: ClassCatalog,
  timeout: number,
  secrets: readonly string[],
): Promise<Map<string, SettingValue>> {
  const hide = hider(secrets);
  const derived = namesDerivedFromSecrets(catalog.definitionsOf(target.entry), target, hide);
  // A variable that is passed on as it is can show what is not secret in it, such as a URL's host.
  const hideWholly: Hide = (text) =>
    hide(text) !== text && target.evaluation.outcomes.some(({ value }) => value === text) ? hide(text) : MASK;
  const members = catalog.membersOf(target.entry).filter((member) => member.isPublic && !member.takesArguments);

  const returned = (member: Member, raw: unknown): SettingValue => {
    const isSensitive = derived.has(member.name) || (looksSecret(member.name) && typeof raw !== 'number');
    const masked = maskValue(raw, isSensitive ? hideWholly : hide, hide);
    const text = member.secret
      ? MASK
      : inspect(masked, { breakLength: Infinity, compact: true, depth: 2, maxStringLength: 200, maxArrayLength: 20 });
    return { status: 'returned', text: text.replaceAll(`'${MASK}'`, MASK), raw };
  };
  const threw = (member: Member, error: unknown): SettingValue => {
    const issue = (error as { issues?: { name: string; kind: string }[] } | undefined)?.issues?.[0];
    const isOurs = String(codeOf(error)).startsWith('OBJENV_');
    const message = isOurs && issue ? `${issue.name} is ${issue.kind}` : messageOf(error).split('\n')[0]!;
    const text = isOurs
      ? message
      : derived.has(member.name)
        ? `${(error as Error | undefined)?.name ?? 'a value'}, whose message may hold a secret`
        : fragmentHider(secrets)(message);
    return { status: 'threw', text: `throws: ${text}`, raw: message };
  };

  return contained(async () => {
    let instance: object;
    try {
      instance = construct(target);
    } catch (error) {
      return new Map(members.map((member) => [member.name, threw(member, error)]));
    }
    const started = members.map((member) => call(instance, member, timeout));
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
  });
}

import { namedLineage, rulesOfClass } from '../../classes/class-info';
import type { Entry } from '../../classes/registry';
import { createContext } from '../../plan/identity';
import { filesRead } from '../../plan/resolution';
import type { Redact } from '../../secrets/secrecy';
import type { ClassResolution } from '../project/plan-app';
import { contained } from '../project/user-code';
import { sourceText } from './display';
import { memberOfFunction } from './member-syntax';

interface ShownRule {
  readonly text: string;
  /** The class that sets it, if one does. */
  readonly owner?: string | undefined;
  /** Equal for two classes that agree, even where the text is cut or masked. */
  readonly essence: unknown;
}

type ListStores = (context: object) => Promise<{ name: string }[]>;

function ownerOf({ plan: { selectedClass: entry } }: ClassResolution, name: string): string | undefined {
  return namedLineage(entry.Class, entry.key).findLast(({ Class }) => Object.hasOwn(Class, name))?.owner;
}

function plain(text: string, owner?: string): ShownRule {
  return { text, owner, essence: text };
}

/** Listing the stores runs the app's code, so unless that is asked for, the method's source stands for them. */
async function storesOf(resolution: ClassResolution, redact: Redact, callsIt: boolean): Promise<ShownRule> {
  const Class = resolution.plan.selectedClass.Class as { secretStores?: ListStores };
  const owner = ownerOf(resolution, 'secretStores');
  if (typeof Class.secretStores !== 'function') return plain('none', owner);
  if (callsIt) {
    const list = async (): Promise<string[]> =>
      (await Class.secretStores!(createContext(resolution.plan))).map(({ name }) => name);
    const names = await contained(list).catch(() => undefined);
    if (names) return plain(redact(names.join(', ')) || 'none', owner);
  }
  const member = memberOfFunction('stores', 'method', Class.secretStores);
  // The compiler has put the module's name before each imported function.
  const source = member.source.replace(/\(0, [\w$]+\.([\w$]+)\)/g, '$1');
  const perEnvironment = member.takesArguments ? ` (for ${resolution.plan.identity.name.value})` : '';
  return {
    text: sourceText({ ...member, source }, redact) + perEnvironment,
    owner,
    essence: member.source + perEnvironment,
  };
}

/** The name that one class of an entry's lineage goes by. */
export function ownerName({ Class, key }: Entry, ancestor: object): string | undefined {
  return namedLineage(Class, key).find((named) => named.Class === ancestor)?.owner;
}

/** The rules of `withRules()`, by their sentences. Where two parts share a sentence, the part's name tells them apart. */
function statedRules(entry: Entry, redact: Redact): Map<string, ShownRule> {
  const rules = new Map<string, ShownRule>();
  for (const { sentence, test, Class } of rulesOfClass(entry.Class)) {
    const owner = ownerName(entry, Class);
    const text = sourceText(memberOfFunction('rule', 'method', test), redact);
    rules.set(rules.has(sentence) ? `${sentence} (${owner})` : sentence, { text, owner, essence: test });
  }
  return rules;
}

/** What a class says of how it starts, beside its settings and variables. */
export async function rulesOf(
  resolution: ClassResolution,
  redact: Redact,
  callsStores: boolean,
): Promise<Map<string, ShownRule>> {
  const { strict, isolated } = resolution.plan;
  const statics = {
    strict: plain(`${strict}`, ownerOf(resolution, 'strict') ?? ownerOf(resolution, 'deployed')),
    isolated: plain(`${isolated}`, ownerOf(resolution, 'isolated') ?? ownerOf(resolution, 'deployed')),
    secretStores: await storesOf(resolution, redact, callsStores),
    files: plain(filesRead(resolution).join(', ') || 'none'),
  };
  return new Map([...Object.entries(statics), ...statedRules(resolution.plan.selectedClass, redact)]);
}

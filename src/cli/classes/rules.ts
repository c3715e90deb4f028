import { createContext } from '../../environment/choosing/context';
import { follows, namedLineage } from '../../environment/classes/class-info';
import type { Hide } from '../../secrets/mask';
import { filesIn } from '../../variables/evaluate';
import type { Target } from '../project/target';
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

function ownerOf({ entry }: Target, name: string): string | undefined {
  return namedLineage(entry.Class, entry.key).findLast(({ Class }) => Object.hasOwn(Class, name))?.owner;
}

function plain(text: string, owner?: string): ShownRule {
  return { text, owner, essence: text };
}

/** Listing the stores runs the app's code, so unless that is asked for, the method's source stands for them. */
async function storesOf(target: Target, hide: Hide, callsIt: boolean): Promise<ShownRule> {
  const Class = target.entry.Class as { secretStores?: ListStores };
  const owner = ownerOf(target, 'secretStores');
  if (typeof Class.secretStores !== 'function') return plain('none', owner);
  if (callsIt) {
    const list = async (): Promise<string[]> =>
      (await Class.secretStores!(createContext(target.facts))).map(({ name }) => name);
    const names = await contained(list).catch(() => undefined);
    if (names) return plain(hide(names.join(', ')) || 'none', owner);
  }
  const member = memberOfFunction('stores', 'method', Class.secretStores);
  // The compiler has put the module's name before each imported function.
  const source = member.source.replace(/\(0, [\w$]+\.([\w$]+)\)/g, '$1');
  const perEnvironment = member.takesArguments ? ` (for ${target.facts.name.value})` : '';
  return {
    text: sourceText({ ...member, source }, hide) + perEnvironment,
    owner,
    essence: member.source + perEnvironment,
  };
}

/** What a class says of how it starts, beside its settings and variables. */
export async function rulesOf(target: Target, hide: Hide, callsStores: boolean): Promise<Record<string, ShownRule>> {
  const { entry, evaluation } = target;
  return {
    strict: plain(`${follows(entry.Class, 'strict')}`, ownerOf(target, 'strict')),
    isolated: plain(`${follows(entry.Class, 'isolated')}`, ownerOf(target, 'isolated')),
    secretStores: await storesOf(target, hide, callsStores),
    files: plain(filesIn(evaluation).join(', ') || 'none'),
  };
}

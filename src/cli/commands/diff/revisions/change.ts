// One row of `diff --base`, and its wording.
import { MASK } from '../../../../core/secrets/credentials';
import type { Difference, Item } from '../../../app/describe/description';
import { shortened } from '../../../app/display';

export const SECTIONS = {
  set: 'Set before you deploy',
  unread: 'Set, and no longer read',
  stricter: 'Stricter',
  renamed: 'Renamed',
  changed: 'Changed',
  added: 'Added',
  removed: 'Removed',
  unset: 'Safe to unset after you deploy',
} as const;

export interface Change {
  readonly section: keyof typeof SECTIONS;
  readonly kind: 'environment' | 'setting' | 'variable' | 'file' | 'rule' | 'static' | 'deployment';
  readonly name: string;
  /** For a rename, the old name. */
  readonly formerName?: string;
  readonly label: string;
  readonly detail: string;
}

/** What a comparison knows beyond the two versions of one class. */
export interface ChangeContext {
  /** Each variable that either revision takes for a secret. */
  readonly secretNames: ReadonlySet<string>;
  /** The change declares a new secret, so a text that it removes may be that secret's value. */
  readonly gainsSecret: boolean;
  /** The class lists deployments, which have rows of their own for what must be set. */
  readonly hasDeployments?: boolean;
  /** The names that one of them sets, and that nothing reads any more. */
  readonly stillSet?: ReadonlySet<string>;
  /** Whether the working tree's code still has a name. */
  isInCode(name: string): boolean;
}

/** An item with the strings masked that another text lacks, also one that is cut short. */
export function withoutStrings<Kind extends Item>(item: Kind, kept = ''): Kind {
  const text = item.text.replace(/(['"`])(?:\\.|(?!\1)[^\\])*(?:\1|\\?$)/g, (literal) =>
    kept.includes(literal) ? literal : MASK,
  );
  return { ...item, text };
}

export function withOwner(text: string, { owner }: Item): string {
  return owner ? `${text} (${owner})` : text;
}

const MAX_SHARED_LENGTH = 40;

/** Two long texts from shortly before the first word in which they differ. */
function withoutSharedStart(...texts: [string, string]): string[] {
  const [one, other] = texts;
  let length = 0;
  while (length < one.length && one[length] === other[length]) length++;
  const start = one.lastIndexOf(' ', length - MAX_SHARED_LENGTH / 4) + 1;
  return length > MAX_SHARED_LENGTH && start ? texts.map((text) => `...${text.slice(start)}`) : texts;
}

/** "before → after". A secret is only said to have changed. */
function transition(before: Item, after: Item, isSecret = false): string {
  const isShown = !isSecret && before.text !== after.text && before.text !== MASK && after.text !== MASK;
  return withOwner(isShown ? withoutSharedStart(before.text, after.text).map(shortened).join(' → ') : 'changed', after);
}

/** The plain account of one item that was added, removed or changed. */
export function changeOf(
  kind: Change['kind'],
  { name, sides: [before, after] }: Difference<Item>,
  isSecret = false,
): Change {
  const item = (after ?? before)!;
  const detail = before && after ? transition(before, after, isSecret) : withOwner(isSecret ? MASK : item.text, item);
  return { section: !before ? 'added' : after ? 'changed' : 'removed', kind, name, label: item.label, detail };
}

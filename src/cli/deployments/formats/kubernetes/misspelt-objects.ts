import { memoized } from '../../../../core/base/memoized';
import { nearest } from '../../../../core/base/names';
import { isString } from '../../../../core/base/objects';
import type { Resource } from './resources';

function addTexts(value: unknown, texts: Set<unknown>): Set<unknown> {
  if (isString(value)) texts.add(value);
  else if (typeof value === 'object' && value) for (const item of Object.values(value)) addTexts(item, texts);
  return texts;
}

/** For a name that is not in the input, gives an object that is there, is spelt nearly the same, and that nothing uses. */
export function misspeltObjectFinder(
  resources: readonly Resource[],
): (kind: string, name: string) => string | undefined {
  const unused = memoized((kind: string) => {
    const used = addTexts(
      resources.map(({ spec }) => spec),
      new Set(),
    );
    const names = resources.flatMap((resource) => (resource.kind === kind ? [resource.metadata?.name] : []));
    return names.filter(isString).filter((name) => !used.has(name));
  });
  const meant = memoized((kind: string) => memoized((name: string) => nearest(name, unused(kind))));
  return (kind, name) => meant(kind)(name);
}

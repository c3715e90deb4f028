import { dirname, join } from 'node:path';
import { globSync } from 'tinyglobby';

/** The folders of the packages that a workspace's patterns list, sorted. pnpm finds them with the same library. */
export function findPackages(root: string, patterns: readonly string[], isNpm: boolean): string[] {
  function matching(pattern: string): string[] {
    const options = { cwd: root, ignore: ['**/node_modules/**'], expandDirectories: false };
    const manifests = globSync(`${pattern.replace(/^!|\/$/g, '')}/package.json`, options);
    return manifests.map((path) => join(root, dirname(path)));
  }

  const isNegated = (pattern: string): boolean => pattern.startsWith('!');
  const excluded = patterns.flatMap((pattern, index) => {
    const folders = isNegated(pattern) ? matching(pattern) : [];
    // A negation holds wherever it stands, but npm drops it for a later pattern that names a package of its own.
    const isDropped = isNpm && patterns.slice(index + 1).some((later) => folders.includes(join(root, later)));
    return isDropped ? [] : folders;
  });
  const listed = new Set(patterns.filter((pattern) => !isNegated(pattern)).flatMap(matching));
  return [...listed].filter((folder) => folder !== root && !excluded.includes(folder)).sort();
}

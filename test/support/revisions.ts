import { read, write } from './files';
import { git, objenv, succeeded } from './project';

/** Commits everything, in a new repository on the branch main if there is none. */
export function commitAll(root) {
  for (const words of ['init -b main', 'add -A', 'commit --allow-empty -m Change'])
    succeeded(git(root, ...words.split(' ')));
  return root;
}

export function edit(root, file, from, to) {
  const text = read(root, file);
  expect(text).toMatch(from);
  return write(root, { [file]: text.replace(from, () => to) });
}

/** The rows of `diff --base`, each as one line. */
export function changesIn(root, words = 'main') {
  const { changes } = JSON.parse(succeeded(objenv(root, `diff --json --base ${words}`)));
  return changes.map(({ section, name, detail, environments }) => `${section} ${name}: ${detail}: ${environments}`);
}

import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { memoized } from '../../../../core/base/memoized';
import { attempt } from '../../../../core/base/thrown';
import { readTextFile } from '../../../../project/text-file';
import { listSourceFiles } from '../../../files/source-files';

/** Tells whether a name stands anywhere in an app's code, in whatever way it may be read. The files are read on first use. */
export function wordFinder(root: string, loadedFiles: readonly string[]): (name: string) => boolean {
  const words = memoized(() => {
    const own = existsSync(root)
      ? listSourceFiles([root], root, { includesTests: false, skippedFolder: undefined })
      : [];
    const texts = [...own, ...loadedFiles, join(root, 'package.json')].map(
      (path) => attempt(() => readTextFile(path)) ?? '',
    );
    return new Set(texts.flatMap((text) => text.match(/\w+/g) ?? []));
  });
  return (name) => words(undefined).has(name);
}

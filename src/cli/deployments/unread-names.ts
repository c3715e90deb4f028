// The names that a deployment sets and that nothing reads, as a rename leaves behind.
import { join } from 'node:path';
import { memoized } from '../../core/base/memoized';
import { bracedNames, shellNames } from '../../core/base/names';
import { attempt } from '../../core/base/thrown';
import { isControlVariable } from '../../core/sources/control-variables';
import { allKeyNames } from '../../core/sources/keys';
import { findModule } from '../../project/locate';
import { readTextFile } from '../../project/text-file';
import type { App } from '../app/loading/load-app';
import { isToolVariable } from '../app/tool-variables';
import { listSourceFiles } from '../files/source-files';
import { findReads } from '../syntax/find-reads';
import { parseEach } from '../syntax/source-text';
import { importChains, importReader } from '../syntax/static-imports';
import type { Deployment } from './deployment';

/** The names that the project's code, or a workspace's package that its classes import, reads from `process.env`. */
const namesReadInCode = memoized(({ root, directory }: App): Set<string> => {
  const names = new Set<string>();
  const own = listSourceFiles([root], root, { includesTests: false, skippedFolder: undefined });
  const imported = importChains([findModule(directory, 'index') ?? []].flat(), importReader(root, 'all')).keys();
  parseEach([...new Set([...own, ...imported])], ({ program }) => {
    for (const { name } of findReads(program)) if (name) names.add(name);
  });
  const scripts = attempt(() => readTextFile(join(root, 'package.json'))) ?? '';
  for (const name of shellNames(scripts)) names.add(name);
  return names;
});

export function unreadNames({ resolution: { plan }, values }: Deployment, app: App): string[] {
  const { sources, unseen, platformNames } = values;
  const entries = sources.flatMap((source) => Array.from(source.names(), (name) => source.get(name)!));
  const lines = entries.filter((raw) => raw.kind === 'assignment');
  const known = new Set([
    ...[...plan.specs.keys()].flatMap((name) => allKeyNames(plan.keysOf(name))),
    ...platformNames,
    ...lines.flatMap(({ text }) => bracedNames(text)),
    // These are no names, but the end of a wrapped secret.
    ...lines.filter(({ isContinuation }) => isContinuation).map(({ name }) => name),
  ]);
  // A key such as nginx.conf is a file, and SOPS adds keys of its own.
  const names = [...new Set([...entries.map(({ name }) => name), ...unseen.names.keys()])].filter((name) =>
    /^(?!sops_)\w+$/.test(name),
  );
  return names.filter(
    (name) => !known.has(name) && !isControlVariable(name) && !isToolVariable(name) && !namesReadInCode(app).has(name),
  );
}

// Every file of the repository that the app's classes load or name, as plain data.
import { readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { isString } from '../../../../../core/base/objects';
import { attempt } from '../../../../../core/base/thrown';
import { findModule, portablePath } from '../../../../../project/locate';
import { fingerprintOf } from '../../../../app/describe/fingerprints';
import type { App } from '../../../../app/loading/load-app';
import type { ClassCatalog } from '../../../../app/members';
import { sourceFile } from '../../../../syntax/class-source';
import { repositoryImports } from '../../../../syntax/import-paths';
import { importReader } from '../../../../syntax/static-imports';
import { MAX_COPIED_SIZE } from '../git/trees';
import { codeFile, type LoadedFile, type WithLoads } from './code-file';
import type { NamedFileFinder } from './named-files';
import type { Unit } from './units';

/** A copy of the repository. */
export interface Snapshot {
  readonly folder: string;
  readonly files: readonly string[];
}

const CODE = /\.[cm]?[jt]sx?$/;

function contentOf(path: string): unknown {
  const { size, mtimeMs } = statSync(path);
  if (size > MAX_COPIED_SIZE) return [size, mtimeMs];
  const text = readFileSync(path, 'latin1').replaceAll('\r\n', '\n');
  // JSON's layout is no difference.
  return (path.endsWith('.json') && attempt(() => JSON.stringify(JSON.parse(text)))) || text;
}

/** A file that is not code is one unit. JSON may name further files. */
function dataFile(path: string, findNamed: (texts: string[]) => string[]): WithLoads {
  const content = attempt(() => contentOf(path));
  const unit: Unit = {
    key: 'content',
    fingerprint: fingerprintOf(content),
    role: 'effect',
    declares: [],
    references: [],
  };
  const mayName = isString(content) && path.endsWith('.json') && !/package(?:-lock)?\.json$/.test(path);
  const loads = mayName ? findNamed([...new Set(content.match(/(?<=")[\w./-]+\.\w+(?=")/g))]) : [];
  return { units: [unit], uses: loads, loads, namesClasses: false, affectsAll: false };
}

/**
 * The files by their paths from the repository's root.
 * @param namedByValues The files that a committed value or an option names.
 */
export function loadedFiles(
  app: App,
  catalog: ClassCatalog,
  snapshot: Snapshot,
  findNamed: NamedFileFinder,
  namedByValues: readonly string[],
): Map<string, LoadedFile> {
  const pathOf = (file: string): string => portablePath(snapshot.folder, file);
  const [importsOf, fileFor] = [importReader(app.root, 'all'), repositoryImports(app.root)];
  const classes = catalog.classes.flatMap(({ Class, owner }) => {
    const source = catalog.sourceOf(Class);
    return source ? { owner, source } : [];
  });
  const classFiles = new Set(classes.map(({ source }) => source.path));
  const [index, registry] = ['index', 'registry'].map((stem) => findModule(app.directory, stem));
  const around = { classes, index, registry, findNamed, pathOf, importsOf, fileFor };

  const files = new Map<string, LoadedFile>();
  const paths = new Set([index ?? registry ?? [], ...classFiles].flat().map(pathOf).concat(namedByValues));
  // A Set's loop also visits what is added during it.
  for (const path of paths) {
    const file = join(snapshot.folder, path);
    const program = CODE.test(path) && attempt(() => sourceFile(file).program);
    const { loads, ...loaded } = program
      ? codeFile(file, program, around)
      : dataFile(file, (texts) => findNamed(path, texts, false));
    files.set(path, loaded);
    for (const other of loads) paths.add(other);
  }
  return files;
}

// Every file of the repository that the app's classes load or name, as plain data.
import { readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import type { Node, Program } from '@babel/types';
import { isString } from '../../../../../core/base/objects';
import { attempt } from '../../../../../core/base/thrown';
import { findModule, portablePath } from '../../../../../project/locate';
import { fingerprintOf } from '../../../../app/describe/fingerprints';
import type { App } from '../../../../app/loading/load-app';
import type { ClassCatalog } from '../../../../app/members';
import { sourceFile } from '../../../../syntax/class-source';
import { repositoryImports } from '../../../../syntax/import-paths';
import { loadedBy } from '../../../../syntax/module-path';
import { runtimeNodes } from '../../../../syntax/runtime-code';
import { importReader } from '../../../../syntax/static-imports';
import { isCall, isMember } from '../../../../syntax/tree';
import { MAX_COPIED_SIZE } from '../git/trees';
import type { NamedFileFinder } from './named-files';
import { piecesOf, type Piece, type Unit } from './units';

export interface LoadedFile {
  readonly units: readonly Unit[];
  /** The files whose code or content it uses. A file from which it only takes a class to extend or register is not one. */
  readonly uses: readonly string[];
  /** It uses an environment's class as a value, and so may reach a member that its own environment has replaced. */
  readonly namesClasses: boolean;
  /** Every environment loads it, and loading it may change more than its own constants. */
  readonly affectsAll: boolean;
}

/** A copy of the repository. */
export interface Snapshot {
  readonly folder: string;
  readonly files: readonly string[];
}

const CODE = /\.[cm]?[jt]sx?$/;
const GLOBALS = ['process', 'globalThis', 'global'];

function contentOf(path: string): unknown {
  const { size, mtimeMs } = statSync(path);
  if (size > MAX_COPIED_SIZE) return [size, mtimeMs];
  const text = readFileSync(path, 'latin1').replaceAll('\r\n', '\n');
  // JSON's layout is no difference.
  return (path.endsWith('.json') && attempt(() => JSON.stringify(JSON.parse(text)))) || text;
}

/** A file that is not code is one unit. JSON may name further files. */
function dataFile(path: string, findNamed: (texts: string[]) => string[]): LoadedFile & { loads: string[] } {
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

/** The variables and private members that some code refers to. A property's label is neither. */
function namesIn(nodes: readonly Node[]): string[] {
  const labels = new Set(
    nodes.flatMap((node): Node[] => {
      if (node.type === 'PrivateName') return [node.id];
      if (!('computed' in node) || node.computed) return [];
      // Only the class itself has its private members, so A.#b is no way around a subclass.
      if (isMember(node)) return node.property.type === 'PrivateName' ? [node.object] : [node.property];
      return 'key' in node && !('shorthand' in node && node.shorthand) ? [node.key] : [];
    }),
  );
  const names = nodes.flatMap((node) => {
    if (node.type === 'PrivateName') return `#${node.id.name}`;
    return (node.type === 'Identifier' || node.type === 'JSXIdentifier') && !labels.has(node) ? node.name : [];
  });
  return [...new Set(names)];
}

function textsIn(nodes: readonly Node[]): string[] {
  const specifiers = new Set(nodes.map(loadedBy));
  const texts = nodes.flatMap((node) =>
    node.type === 'StringLiteral' ? node.value : node.type === 'TemplateElement' ? node.value.raw : [],
  );
  return [...new Set(texts)].filter((text) => !specifiers.has(text));
}

function computesPaths(program: Program, nodes: readonly Node[]): boolean {
  const isComputedLoad = (node: Node): boolean =>
    isCall(node) && (node.callee.type === 'Import' || namesIn([node.callee])[0] === 'require') && !loadedBy(node);
  const imported = program.body.map((node) => node.type === 'ImportDeclaration' && node.source.value);
  const modules = [...imported, ...nodes.map(loadedBy)];
  return nodes.some(isComputedLoad) || modules.some((name) => /^(?:node:)?(?:fs|path)\b/.test(name || ''));
}

const codeOf = ({ nodes }: Piece, when: 'at load' | 'ever'): Node[] =>
  nodes.flatMap((node) => runtimeNodes(node, when));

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
  const owners = new Set(classes.flatMap(({ owner, source }) => [owner, source.node.id?.name]));
  const classFiles = new Set(classes.map(({ source }) => source.path));
  const [index, registry] = ['index', 'registry'].map((stem) => findModule(app.directory, stem));

  function read(file: string, program: Program): LoadedFile & { readonly loads: readonly string[] } {
    const here = classes.filter(({ source }) => source.path === file);
    const pieces = piecesOf(program, new Map(here.map(({ owner, source }) => [source.node.start!, owner])));
    const bindings = pieces.flatMap(({ binding }) =>
      binding ? { ...binding, file: fileFor(file, binding.specifier) } : [],
    );
    const classBindings = bindings.filter(
      ({ imported, local, file: from = '' }) =>
        classFiles.has(from) && owners.has(imported === 'ImportDefaultSpecifier' ? local : imported),
    );
    const classNames = new Set([...here.map(({ owner }) => owner), ...classBindings.map(({ local }) => local)]);
    const isListing = file === index || file === registry;
    const namesClasses = pieces.some((piece) => {
      const code = codeOf(piece, 'ever');
      // To extend a class, to export it or to register it is not to use it.
      if (piece.key.startsWith('class ') || piece.binding) return false;
      const isPassedOn = piece.role !== 'member' && (isListing || (piece.isExported && !piece.declares.length));
      const used = isPassedOn ? code.filter(isMember).map(({ object }) => object) : code;
      return namesIn(used).some((name) => classNames.has(name));
    });
    const nodes = pieces.flatMap((piece) => codeOf(piece, 'ever'));
    const named = findNamed(pathOf(file), textsIn(nodes), computesPaths(program, nodes));
    const onlyForClass = (other: string): boolean =>
      !namesClasses &&
      bindings.some((binding) => binding.file === other) &&
      bindings.every((binding) => binding.file !== other || classBindings.includes(binding)) &&
      !nodes.some((node) => loadedBy(node) !== undefined && fileFor(file, loadedBy(node)!) === other);
    const shared = [...GLOBALS, ...bindings.flatMap(({ local, file: from }) => (from ? local : []))];
    const affectsAll = pieces.some((piece) => {
      if (piece.role !== 'effect' && !piece.name?.startsWith('static ')) return false;
      const code = codeOf(piece, 'at load');
      const writes = code.some(({ type }) => /^(?:Assignment|Update)Expression$/.test(type));
      const isStatement = piece.role === 'effect' && !piece.declares.length && !piece.isExported;
      if (piece.nodes[0]?.type === 'ImportDeclaration') return true;
      return (isStatement || writes) && namesIn(code).some((name) => shared.includes(name));
    });
    const units = pieces.map((piece): Unit => {
      const { nodes: _, binding, ...unit } = piece;
      const target = binding && fileFor(file, binding.specifier);
      return {
        ...unit,
        // An alias may come to mean another file.
        ...(target && { fingerprint: fingerprintOf(binding.imported, pathOf(target)) }),
        // What the registry lists is compared as classes.
        ...(file === registry && { isExported: false }),
        references: namesIn(codeOf(piece, 'ever')),
      };
    });
    const imports = importsOf(file).files;
    const uses = [...imports.filter((other) => !onlyForClass(other)).map(pathOf), ...named];
    return {
      units,
      uses,
      namesClasses,
      affectsAll: affectsAll || file === index,
      loads: [...imports.map(pathOf), ...named],
    };
  }

  const files = new Map<string, LoadedFile>();
  const paths = new Set([index ?? registry ?? [], ...classFiles].flat().map(pathOf).concat(namedByValues));
  // A Set's loop also visits what is added during it.
  for (const path of paths) {
    const file = join(snapshot.folder, path);
    const program = CODE.test(path) && attempt(() => sourceFile(file).program);
    const { loads, ...loaded } = program
      ? read(file, program)
      : dataFile(file, (texts) => findNamed(path, texts, false));
    files.set(path, loaded);
    for (const other of loads) paths.add(other);
  }
  return files;
}

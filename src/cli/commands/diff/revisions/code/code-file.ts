// What one file of code is made of, and how far a change in it may reach.
import type { Node, Program } from '@babel/types';
import { isString } from '../../../../../core/base/objects';
import { fingerprintOf } from '../../../../app/describe/fingerprints';
import type { ClassSource } from '../../../../syntax/class-source';
import { loadedBy } from '../../../../syntax/module-path';
import { runtimeNodes } from '../../../../syntax/runtime-code';
import type { Imports } from '../../../../syntax/static-imports';
import { isCall, isMember } from '../../../../syntax/tree';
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

/** A file, and all the others that it leads to. */
export type WithLoads = LoadedFile & { readonly loads: readonly string[] };

/** The app around a file. Its paths are absolute, except those of `pathOf` and `findNamed`. */
export interface Surroundings {
  readonly classes: readonly { readonly owner: string; readonly source: ClassSource }[];
  readonly index: string | undefined;
  readonly registry: string | undefined;
  readonly findNamed: NamedFileFinder;
  pathOf(file: string): string;
  importsOf(file: string): Imports;
  fileFor(from: string, specifier: string): string | undefined;
}

const GLOBALS = ['process', 'globalThis', 'global'];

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

/** To extend a class, to export it or to list it in a registry is not to use it. */
function usesClass(piece: Piece, classNames: ReadonlySet<string>, listsClasses: boolean): boolean {
  if (piece.isHeading) return false;
  const code = codeOf(piece, 'ever');
  const passesOn = piece.role !== 'member' && (listsClasses || (piece.isExported && !piece.declares.length));
  const used = passesOn ? code.filter(isMember).map(({ object }) => object) : code;
  return namesIn(used).some((name) => classNames.has(name));
}

/** Whether loading a piece may change a global, or something that another file has exported. */
function mayChangeShared(piece: Piece, sharedNames: readonly string[]): boolean {
  if (piece.role !== 'effect' && !piece.isStatic) return false;
  if (piece.nodes[0]?.type === 'ImportDeclaration') return true;
  const code = codeOf(piece, 'at load');
  const writes = code.some(({ type }) => type === 'AssignmentExpression' || type === 'UpdateExpression');
  const isStatement = piece.role === 'effect' && !piece.declares.length && !piece.isExported;
  return (isStatement || writes) && namesIn(code).some((name) => sharedNames.includes(name));
}

function unitOf(piece: Piece, file: string, { fileFor, pathOf, registry }: Surroundings): Unit {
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
}

/** The names that a file takes from the repository's other files, each with whether it is an environment's class. */
function importedNames(
  pieces: readonly Piece[],
  file: string,
  { classes, fileFor }: Surroundings,
): { local: string; from: string; isClass: boolean }[] {
  return pieces.flatMap(({ binding }) => {
    const from = binding && fileFor(file, binding.specifier);
    if (!from) return [];
    const name = binding.imported === 'ImportDefaultSpecifier' ? binding.local : binding.imported;
    const isClass = classes.some(
      ({ owner, source }) => source.path === from && [owner, source.node.id?.name].includes(name),
    );
    return { local: binding.local, from, isClass };
  });
}

export function codeFile(file: string, program: Program, around: Surroundings): WithLoads {
  const { index, registry, pathOf, fileFor } = around;
  const ownClasses = around.classes.filter(({ source }) => source.path === file);
  const pieces = piecesOf(program, new Map(ownClasses.map(({ owner, source }) => [source.node.start!, owner])));
  const nodes = pieces.flatMap((piece) => codeOf(piece, 'ever'));
  const imported = importedNames(pieces, file, around);
  const importedClasses = imported.filter(({ isClass }) => isClass);
  const classNames = new Set([...ownClasses.map(({ owner }) => owner), ...importedClasses.map(({ local }) => local)]);
  const namesClasses = pieces.some((piece) => usesClass(piece, classNames, file === index || file === registry));

  const takenMoreFrom = new Set([
    ...imported.filter(({ isClass }) => namesClasses || !isClass).map(({ from }) => from),
    ...nodes
      .map(loadedBy)
      .filter(isString)
      .map((specifier) => fileFor(file, specifier)),
  ]);
  const imports = around.importsOf(file).files;
  const used = imports.filter(
    (other) => takenMoreFrom.has(other) || !importedClasses.some(({ from }) => from === other),
  );
  const named = around.findNamed(pathOf(file), textsIn(nodes), computesPaths(program, nodes));
  const sharedNames = [...GLOBALS, ...imported.map(({ local }) => local)];
  return {
    units: pieces.map((piece) => unitOf(piece, file, around)),
    uses: [...used.map(pathOf), ...named],
    loads: [...imports.map(pathOf), ...named],
    namesClasses,
    affectsAll: file === index || pieces.some((piece) => mayChangeShared(piece, sharedNames)),
  };
}

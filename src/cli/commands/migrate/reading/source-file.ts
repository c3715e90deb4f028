import { isUtf8 } from 'node:buffer';
import type { Node } from '@babel/types';
import { findSites, type Place, type Site } from '../../../syntax/find-reads';
import { lookUp } from '../../../syntax/meaning';
import { modulePath } from '../../../syntax/module-path';
import type { ParsedFile } from '../../../syntax/source-text';
import { isCall, isTypeScriptFile } from '../../../syntax/tree';
import { environmentKeysOf, environmentsAt } from './environments';
import { headOf, hoistedTurn, importAt, valueNameAt, type Head, type Import } from './imports';
import { recipeOf, type Recipe } from './loader-recipe';
import { loaderAt, type LoaderCall } from './loaders';
import { runsAtLoad, usageOf, type Usage } from './usage';
import { schemaDefaultAt, writesAt, type Write } from './writes';

/** How one file loads .env files. */
export interface Loader {
  readonly line: number;
  /** Its turn while the file loads, as for an import. */
  readonly turn: number;

  /** The start of the top-level statement that holds the last call. */
  readonly lastTurn: number;
  /** The end of that statement. */
  readonly end: number;
  readonly isPlain: boolean;
  readonly validates: boolean;
  readonly recipe: Recipe | undefined;
}

/** It reads `.env` as dotenv does with no options, and under no condition. */
export function alwaysReadsDotEnv({ isPlain, recipe }: Loader): boolean {
  return isPlain && !recipe?.statements.some((code) => code.startsWith('if'));
}

/** All that the migration needs of a file. It holds no syntax tree, so that thousands fit in memory. */
export interface SourceFile {
  readonly path: string;
  readonly text: string;
  readonly encoding: 'utf8' | 'utf8-with-mark' | 'other';
  readonly head: Head;
  readonly directives: readonly string[];
  readonly usages: readonly Usage[];
  readonly writes: readonly Write[];
  readonly schemaDefaults: readonly string[];
  readonly imports: readonly Import[];
  readonly loader: Loader | undefined;
  readonly environments: readonly string[];
  /** The start of the first call into another of the app's files that runs as this one loads, or Infinity. */
  readonly firstAppCall: number;
  readonly mentionsObjenv: boolean;
  /** It declares an `objenv` of its own, or imports one that is not in reach of every read. */
  readonly hasOtherObjenv: boolean;
  /** The module that `objenv` comes from, if it is in reach of every read. */
  readonly objenvFrom: string | undefined;
}

function objenvFrom(sites: readonly Site[]): string | undefined {
  const modules = sites.map(({ node, place: { scope } }) => {
    const statement = lookUp('objenv', scope)?.binding.statement;
    const isReady = statement && (statement.type === 'ImportDeclaration' || statement.end! <= node.start!);
    const path = isReady ? modulePath({ type: 'Identifier', name: 'objenv' } as Node, scope) : undefined;
    return path?.length === 2 && path[1] === 'objenv' ? path[0] : undefined;
  });
  return new Set(modules).size === 1 ? modules[0] : undefined;
}

function loaderOf(calls: readonly LoaderCall[], text: string): Loader | undefined {
  const [first] = calls;
  if (!first) return undefined;
  const { node } = first.place;
  let statement = calls.at(-1)!.place;
  while (statement.parent!.parent) statement = statement.parent!;
  return {
    line: node.loc!.start.line,
    turn: first.kind === 'import' ? hoistedTurn(node) : node.start!,
    lastTurn: calls.at(-1)!.kind === 'import' ? hoistedTurn(statement.node) : statement.node.start!,
    end: statement.node.end!,
    isPlain: calls.every(({ isPlain }) => isPlain),
    validates: calls.some(({ validates }) => validates),
    recipe: recipeOf(calls, statement.parent!.node, text),
  };
}

function callsAppAtLoad(place: Place): boolean {
  const { node, scope } = place;
  if (!isCall(node) && node.type !== 'NewExpression') return false;
  return !!modulePath(node.callee, scope)?.[0]?.startsWith('.') && runsAtLoad(place);
}

export function readSourceFile({ path, bytes, text, program }: ParsedFile): SourceFile {
  const writes: Write[] = [];
  const schemaDefaults: string[] = [];
  const imports: Import[] = [];
  const calls: LoaderCall[] = [];
  const mayLoad = /dotenv|loadEnv|@nestjs\/config|custom-env/.test(text);
  const valueNames = new Set<string>();
  const keyedEnvironments: string[] = [];
  let hasDecorators = false;
  let firstAppCall = Infinity;

  function observe(place: Place): void {
    const name = valueNameAt(place);
    if (name !== undefined) return void valueNames.add(name);
    hasDecorators ||= place.node.type === 'Decorator';
    const call = mayLoad ? loaderAt(place) : undefined;
    if (call) calls.push(call);
    if (mayLoad && callsAppAtLoad(place)) firstAppCall = Math.min(firstAppCall, place.node.start!);
    keyedEnvironments.push(...environmentKeysOf(place.node));
    const imported = importAt(place);
    if (imported) imports.push(imported);
    writes.push(...writesAt(place));
    const defaulted = schemaDefaultAt(place, text);
    if (defaulted) schemaDefaults.push(defaulted);
  }

  const sites = findSites(program, observe);
  // TypeScript drops an import of types, unless a decorator's metadata keeps them.
  const isErased = ({ locals = [] }: Import): boolean =>
    isTypeScriptFile(path) && !hasDecorators && locals.length > 0 && !locals.some((name) => valueNames.has(name));
  const from = objenvFrom(sites);
  return {
    path,
    text,
    encoding: !isUtf8(bytes) ? 'other' : bytes[0] === 0xef && bytes[1] === 0xbb ? 'utf8-with-mark' : 'utf8',
    head: headOf(program, text),
    directives: program.directives.map(({ value }) => value.value),
    usages: sites.map((site) => usageOf(site, text)),
    writes,
    schemaDefaults,
    imports: imports.filter((imported) => !isErased(imported)),
    loader: loaderOf(calls, text),
    environments: [...sites.flatMap(environmentsAt), ...keyedEnvironments],
    firstAppCall,
    mentionsObjenv: valueNames.has('objenv') || imports.some(({ locals }) => locals?.includes('objenv')),
    hasOtherObjenv: !from && sites.some(({ place }) => lookUp('objenv', place.scope)),
    objenvFrom: from,
  };
}

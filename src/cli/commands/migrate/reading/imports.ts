import type { Node, Program } from '@babel/types';
import type { Place } from '../../../syntax/find-reads';
import { requiredBy } from '../../../syntax/module-path';
import { isCall, isMember, keyName, textOf } from '../../../syntax/tree';
import { runsAtLoad } from './usage';

export interface Import {
  readonly specifier: string;
  /** Its turn while the file loads: negative if it is hoisted, and Infinity if it waits for a call. */
  readonly turn: number;
  /** The names that an import statement binds. */
  readonly locals?: readonly string[];
}

/** Hoisted imports keep their order, ahead of every statement. */
export function hoistedTurn({ start }: Node): number {
  return start! - Number.MAX_SAFE_INTEGER;
}

export function importAt(place: Place): Import | undefined {
  const { node } = place;
  if (node.type === 'ImportDeclaration')
    return node.importKind === 'type'
      ? undefined
      : {
          specifier: node.source.value,
          turn: hoistedTurn(node),
          locals: node.specifiers.map(({ local }) => local.name),
        };
  if (node.type === 'ExportAllDeclaration' || node.type === 'ExportNamedDeclaration')
    return node.source && node.exportKind !== 'type'
      ? { specifier: node.source.value, turn: hoistedTurn(node) }
      : undefined;
  const isDynamic = isCall(node) && node.callee.type === 'Import';
  const specifier = isDynamic ? keyName(node.arguments[0]!, true) : requiredBy(node);
  return specifier === undefined ? undefined : { specifier, turn: runsAtLoad(place) ? node.start! : Infinity };
}

/** The name that a node uses as a value, not as a type. */
export function valueNameAt({ node, parent }: Place): string | undefined {
  if (node.type !== 'Identifier' && node.type !== 'JSXIdentifier') return undefined;
  return /^TS(?:TypeReference|QualifiedName|ExpressionWithTypeArguments)$/.test(parent!.node.type)
    ? undefined
    : node.name;
}

function isPlainRequire(node: Node | null | undefined): boolean {
  return !!node && (isMember(node) ? isPlainRequire(node.object) : requiredBy(node) !== undefined);
}

function onlyImports(statement: Node): boolean {
  if (statement.type === 'VariableDeclaration') return statement.declarations.every(({ init }) => isPlainRequire(init));
  if (statement.type === 'ExpressionStatement') return isPlainRequire(statement.expression);
  return statement.type === 'ImportDeclaration' || statement.type === 'TSImportEqualsDeclaration';
}

/** How a file starts, and how it writes its statements. */
export interface Head {
  /** The end of the `#!` line and the directives. */
  readonly prologueEnd: number;
  readonly firstStatement: number;
  /** The end of the imports that the file opens with, if any. */
  readonly importsEnd: number | undefined;
  readonly hasModuleSyntax: boolean;
  readonly quote: string;
  readonly semicolon: string;
}

export function headOf({ body, directives, interpreter }: Program, text: string): Head {
  const firstOther = body.findIndex((statement) => !onlyImports(statement));
  const imports = firstOther < 0 ? body : body.slice(0, firstOther);
  const sample = imports.at(-1) ?? directives[0] ?? body.find(({ type }) => /^(?:Variable|Expression)/.test(type));
  const code = sample ? textOf(sample, text) : text;
  return {
    prologueEnd: (directives.at(-1) ?? interpreter)?.end ?? 0,
    firstStatement: body[0]?.start ?? text.length,
    importsEnd: imports.at(-1)?.end ?? undefined,
    hasModuleSyntax: body.some(({ type }) => /^(?:Import|Export)/.test(type)),
    quote: /['"]/.exec(code)?.[0] ?? /[=(:|] ?(['"])/.exec(text)?.[1] ?? "'",
    semicolon: (sample ? code.endsWith(';') : /;\s*$/m.test(text)) ? ';' : '',
  };
}

import type { CallExpression, Comment, Node, Program } from '@babel/types';
import { propertyKey } from '../../../codegen/samples/guess-declaration';
import { findSites, type Place } from '../../../syntax/find-reads';
import { lookUp } from '../../../syntax/meaning';
import { modulePath } from '../../../syntax/module-path';
import {
  contains,
  isMember,
  isTypeScriptFile,
  keyName,
  parseWhole,
  rangeOf,
  textOf,
  unwrapped,
} from '../../../syntax/tree';
import type { SourceFile } from '../reading/source-file';

/** A property of an object literal. */
export interface Entry {
  readonly name: string;
  readonly value: Node;
  /** The name as the key of an object literal. */
  readonly key: string;
  readonly comments: readonly string[];
}

/** One call of a chain such as `z.object({}).parse(x)`. */
export interface Link {
  readonly name: string;
  readonly call: CallExpression;
}

/** Ends a search through names that are defined by each other. */
const MAX_DEPTH = 50;

/** The syntax of a file that may hold a schema, seen through its constants. */
export class SchemaFile {
  readonly source: SourceFile;
  readonly program: Program;
  readonly places = new Map<Node, Place>();
  readonly isTypeScript: boolean;
  /** What was passed over, since it is known only at run time. */
  readonly unread: Node[] = [];
  readonly #comments: readonly Comment[];

  constructor(source: SourceFile) {
    const { program, comments } = parseWhole(source.text, source.path);
    this.source = source;
    this.program = program;
    this.isTypeScript = isTypeScriptFile(source.path);
    this.#comments = comments!;
    findSites(program, (place) => this.places.set(place.node, place));
  }

  code(node: Node): string {
    return textOf(node, this.source.text);
  }

  /** What a constant is defined as, or else the node itself. */
  resolved(expression: Node, depth = 0): Node {
    const node = unwrapped(expression);
    const binding = node.type === 'Identifier' ? lookUp(node.name, this.places.get(node)!.scope)?.binding : undefined;
    const { statement, source, keys } = binding ?? {};
    const isConstant = statement?.type === 'VariableDeclaration' && statement.kind === 'const' && !keys!.length;
    return isConstant && source && source !== 'process' && depth < MAX_DEPTH ? this.resolved(source, depth + 1) : node;
  }

  /** The calls that make a value, and the module that the first of them comes from. */
  chain(expression: Node, depth = 0): { module: string; links: Link[] } | undefined {
    const call = this.resolved(expression);
    if (call.type !== 'CallExpression' || depth > MAX_DEPTH) return undefined;
    const { callee } = call;
    const [module, ...keys] = modulePath(callee, this.places.get(call)!.scope) ?? [];
    if (module) return { module, links: [{ name: keys.at(-1) ?? 'default', call }] };
    if (!isMember(callee)) return undefined;
    const inner = this.chain(callee.object, depth + 1);
    const name = keyName(callee.property, callee.computed) ?? '';
    return inner && { ...inner, links: [...inner.links, { name, call }] };
  }

  /** A comment belongs to the property whose line it ends, or else to the next. */
  #commentsOn(property: Node, all: readonly Node[], object: Node): string[] {
    const ownerOf = ({ start, loc }: Comment): Node | undefined =>
      all.findLast((other) => other.end! <= start! && other.loc!.end.line === loc!.start.line) ??
      all.find((other) => other.end! > start!) ??
      all.at(-1);
    return this.#comments
      .filter((comment) => contains(rangeOf(object), comment.start!) && ownerOf(comment) === property)
      .filter(({ start }) => !contains(rangeOf(property), start!))
      .map(({ start, end }) => this.source.text.slice(start, end));
  }

  /** The properties of an object literal, and of those that it spreads. */
  entries(expression: Node | undefined, depth = 0): Entry[] {
    const object = expression && this.resolved(expression);
    if (object?.type !== 'ObjectExpression' || depth > MAX_DEPTH) {
      if (object) this.unread.push(object);
      return [];
    }
    return object.properties.flatMap((property): Entry[] => {
      if (property.type === 'SpreadElement') return this.entries(property.argument, depth + 1);
      const name = keyName(property.key, property.computed);
      if (name === undefined) return this.entries(property);
      const value = property.type === 'ObjectProperty' ? property.value : property;
      return [{ name, value, key: propertyKey(name), comments: this.#commentsOn(property, object.properties, object) }];
    });
  }

  options(expression: Node | undefined): Map<string, Node> {
    return new Map(this.entries(expression).map(({ name, value }) => [name, value]));
  }
}

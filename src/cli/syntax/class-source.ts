// Finds the file of a class that is not in the classes' folder, such as a part or a mixin.
import { readFileSync } from 'node:fs';
import { Session } from 'node:inspector';
import { fileURLToPath } from 'node:url';
import type { Class as ClassNode, Program } from '@babel/types';
import { memoized } from '../../core/base/memoized';
import { attempt } from '../../core/base/thrown';
import { returnsVoid } from './member-syntax';
import { descendants, isClassNode, keyName, parseSource } from './tree';

export interface SourceFile {
  readonly path: string;
  readonly text: string;
  readonly program: Program;
}

export interface ClassSource extends SourceFile {
  readonly node: ClassNode;
}

/** Throws if the file cannot be read or parsed. */
export const sourceFile = memoized((path: string): SourceFile => {
  const text = readFileSync(path, 'utf8');
  return { path, text, program: parseSource(text, path) };
});

const urlsById = new Map<string, string>();
let session: Session | undefined;

function connect(): Session {
  const connected = new Session();
  connected.connect();
  connected.on('Debugger.scriptParsed', ({ params }) => urlsById.set(params.scriptId, params.url));
  connected.post('Debugger.enable');
  return connected;
}

/** Asks the engine where a function is defined. In the same thread, the inspector answers at once. */
function locationOf(value: object): { path: string; line: number } | undefined {
  const inspector = (session ??= connect());
  const key = 'objenv.located';
  let location: { scriptId: string; lineNumber: number } | undefined;
  Reflect.set(globalThis, Symbol.for(key), value);
  inspector.post('Runtime.evaluate', { expression: `globalThis[Symbol.for('${key}')]` }, (_, { result }) => {
    inspector.post('Runtime.getProperties', { objectId: result.objectId!, ownProperties: true }, (_, reply) => {
      location = reply.internalProperties?.find(({ name }) => name === '[[FunctionLocation]]')?.value
        ?.value as typeof location;
    });
  });
  const url = location && urlsById.get(location.scriptId);
  return url ? { path: url.startsWith('file:') ? fileURLToPath(url) : url, line: location!.lineNumber + 1 } : undefined;
}

/** The class as it is written. Where the runtime has no inspector, there is only its compiled text to go by. */
export function locateClass(Class: { readonly name: string }): ClassSource | undefined {
  return attempt(() => {
    const { path, line } = locationOf(Class)!;
    const file = sourceFile(path);
    // The transpiler keeps lines, but a class is located at its constructor if it has one.
    const distance = ({ loc }: ClassNode): number => Math.max(loc!.start.line - line, line - loc!.end.line, 0);
    const [node] = descendants(file.program)
      .filter(isClassNode)
      .filter(({ id }) => !id || id.name === Class.name)
      .sort((a, b) => Number(!a.id) - Number(!b.id) || distance(a) - distance(b));
    return node && (node.id || !distance(node)) ? { ...file, node } : undefined;
  });
}

/** The methods that a compiled file's declarations call `void`, which its own text no longer shows. */
export function declaredVoidMethods(path: string): string[] {
  const declarations = attempt(() => sourceFile(path.replace(/\.([cm]?)js$/, '.d.$1ts')));
  if (!declarations || declarations.path === path) return [];
  const classes = descendants(declarations.program).filter(isClassNode);
  return classes
    .flatMap(({ body }) => body.body)
    .flatMap((member) =>
      member.type === 'TSDeclareMethod' && returnsVoid(member, declarations.text)
        ? (keyName(member.key, member.computed) ?? [])
        : [],
    );
}

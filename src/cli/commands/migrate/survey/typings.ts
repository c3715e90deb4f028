import { readManifest } from '../../../../project/locate';
import { compilerOptions } from '../../../files/tsconfig';
import { descendants, keyName, parseSource, textOf } from '../../../syntax/tree';

/** The type of a name in ProcessEnv: `string | undefined` as usual, `string`, or any other. */
export type ProcessEnvType = 'usual' | 'string' | 'other';

function typeWritten(member: string): ProcessEnvType {
  if (/(?:\?: string|: string \| undefined)[;,]?$/.test(member)) return 'usual';
  return /: string[;,]?$/.test(member) ? 'string' : 'other';
}

/** By name. The key `undefined` is for an index signature. */
function typesIn(text: string): [string | undefined, ProcessEnvType][] {
  try {
    return descendants(parseSource(text, 'typings.ts'))
      .flatMap((node) =>
        node.type === 'TSInterfaceDeclaration' && node.id.name === 'ProcessEnv' ? node.body.body : [],
      )
      .map((member) => ['key' in member ? keyName(member.key, false) : undefined, typeWritten(textOf(member, text))]);
  } catch {
    return [[undefined, 'other']];
  }
}

/** Going by package.json. NaN if that does not say. */
export function typeScriptMajor(root: string): number {
  const { dependencies, devDependencies } = readManifest(root);
  const { typescript = '' }: { typescript?: string } = { ...dependencies, ...devDependencies };
  return Number(/^[~^]?(\d+)/.exec(typescript)?.[1]);
}

/** Whether the compiler tells `string` from `string | undefined`, as it does by default from TypeScript 6. */
export function checksNulls(root: string): boolean {
  const { strictNullChecks, strict } = compilerOptions(root) ?? {};
  return strictNullChecks ?? strict ?? !(typeScriptMajor(root) < 6);
}

export function typeFinder(texts: readonly string[]): (name: string) => ProcessEnvType {
  const typings = texts.filter((text) => /\binterface\s+ProcessEnv\b/.test(text));
  const types = new Map(typings.flatMap(typesIn));
  const isExtended = typings.some((text) => /\bProcessEnv\s+extends\b/.test(text));
  // The parent type may be anywhere, so any property of that name may be its member.
  const mayInherit = (name: string): boolean =>
    isExtended && texts.some((text) => text.includes(`${name}:`) || text.includes(`${name}?:`));
  return (name) => types.get(name) ?? (mayInherit(name) ? 'other' : types.get(undefined)) ?? 'usual';
}

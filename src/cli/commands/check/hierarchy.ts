// Mistakes in how classes build on each other, which neither the compiler nor start-up sees.
import type { Node } from '@babel/types';
import { didYouMean, fold } from '../../../core/base/names';
import { lineage, ownInfo } from '../../../core/classes/class-info';
import { profileOf } from '../../../core/plan/profile';
import type { Spec } from '../../../core/variables/spec';
import type { App } from '../../app/loading/load-app';
import { parentOf, type ClassCatalog } from '../../app/members';
import { parseCompiled } from '../../syntax/member-syntax';
import { descendants, isCall, isMember, keyName } from '../../syntax/tree';

/** The names that some code passes to `context.is()` as string literals. */
function namesAskedFor(code: Node): string[] {
  const nodes = descendants(code);
  const isDestructured = nodes.some(
    (node) =>
      node.type === 'ObjectPattern' &&
      node.properties.some((part) => 'key' in part && keyName(part.key, false) === 'is'),
  );
  // A rule and `secretStores` get the context as a parameter, under any name.
  const parameters = 'params' in code ? code.params.map((parameter) => keyName(parameter, false)) : [];
  function isContextIs(callee: Node): boolean {
    if (!isMember(callee)) return isDestructured && keyName(callee, false) === 'is';
    const holder = keyName(isMember(callee.object) ? callee.object.property : callee.object, false);
    return (
      keyName(callee.property, callee.computed) === 'is' &&
      (holder === 'context' || (!!holder && parameters.includes(holder)))
    );
  }
  return nodes.flatMap((node) =>
    isCall(node) && isContextIs(node.callee) ? node.arguments.flatMap((argument) => keyName(argument, true) ?? []) : [],
  );
}

/** A misspelt name in `context.is()` is never true. A part may name environments that only other apps have. */
export function unknownEnvironments({ index }: App, { classes }: ClassCatalog): string[] {
  const known = [...index.environments.values()].map(({ key }) => profileOf(key, index.environments).name);
  return classes.flatMap(({ Class, owner }) => {
    if (ownInfo(Class)?.part) return [];
    const { secretStores } = Object.getOwnPropertyDescriptors(Class);
    const functions: unknown[] = [Class, secretStores?.value, ...(ownInfo(Class)?.rules?.values() ?? [])];
    const asking = functions.map(String).filter((source) => /\bis\(/.test(source));
    return asking
      .flatMap((source) => parseCompiled(source)?.node ?? [])
      .flatMap(namesAskedFor)
      .filter((name) => !index.environments.has(fold(name)))
      .map(
        (name) =>
          `${owner} asks is(${JSON.stringify(name)}), but no environment has that name.${didYouMean(name, known) || ` Known: ${known.join(', ')}.`}`,
      );
  });
}

/** The kind of a variable's value, where its declaration tells. */
function kindOf(spec: Spec | undefined): string | undefined {
  if (!spec || spec.role || spec.steps.some(({ kind }) => kind === 'transform')) return undefined;
  return spec.type.isText ? 'a string' : spec.type.gives;
}

/** App code is compiled against the parent's type of a variable, whatever a subclass makes of it. */
export function changedTypes({ classes }: ClassCatalog): string[] {
  const owners = new Map(classes.map(({ Class, owner }) => [Class, owner]));
  return classes.flatMap(({ Class, owner }) =>
    [...(ownInfo(Class)?.variables ?? [])].flatMap(([name, spec]) => {
      const kindIn = (Parent: object): string | undefined => kindOf(ownInfo(Parent)?.variables?.get(name));
      const Parent = lineage(parentOf(Class)).findLast(kindIn);
      if (!Parent || !kindOf(spec) || kindOf(spec) === kindIn(Parent)) return [];
      return `${owner} redeclares ${name} as ${kindOf(spec)}, but ${owners.get(Parent)} and the code that uses its type take it for ${kindIn(Parent)}. Keep the type, or give the variable another name.`;
    }),
  );
}

// Tells which fields of a setting's result may be derived from a secret, going by the object literal that it returns.
import type { Node } from '@babel/types';
import { isObject, isPlainObject } from '../../core/base/objects';
import { ownInfo } from '../../core/classes/class-info';
import type { EnvironmentClass } from '../../core/classes/registry';
import { maskValue } from '../../core/reporting/redact';
import { MASK, type Redact } from '../../core/secrets/credentials';
import { drawsOn } from '../syntax/secrets-in-code';
import { isCall, isMember, keyName, referencesIn, textOf, unwrapped } from '../syntax/tree';
import { parentOf, type ClassCatalog, type Member } from './members';

/** `true` if a value may be derived from a secret. For an object, each listed key has its own answer. */
export type Secrecy = boolean | { readonly fields: ReadonlyMap<string, Secrecy>; readonly others: boolean };

function isAnySecret(secrecy: Secrecy): boolean {
  return typeof secrecy === 'boolean' ? secrecy : secrecy.others || [...secrecy.fields.values()].some(isAnySecret);
}

/** The constants of a member and its result, if its body has nothing else, and so changes no object after making it. */
function plainBody({ nodes }: Member): { constants: Node[]; result: Node } | undefined {
  const [node] = nodes.length === 1 ? nodes : [];
  const value = node && 'value' in node && isObject(node.value) ? (node.value as unknown as Node) : node;
  const body = value && 'params' in value && 'body' in value ? (value.body as Node) : value;
  if (body?.type !== 'BlockStatement') return body && { constants: [], result: body };
  const [last, constants] = [body.body.at(-1), body.body.slice(0, -1)];
  const isPlain = constants.every(
    (statement) => statement.type === 'VariableDeclaration' && statement.kind === 'const',
  );
  return isPlain && last?.type === 'ReturnStatement' && last.argument
    ? { constants, result: last.argument }
    : undefined;
}

/** `derived` has the secret variables, and the members that may draw on them. */
export function secrecyOf(
  member: Member,
  Leaf: EnvironmentClass,
  catalog: ClassCatalog,
  derived: ReadonlySet<string>,
  callers: readonly Member[] = [],
): Secrecy {
  if (!derived.has(member.name)) return false;
  const body = plainBody(member);
  if (
    !body ||
    callers.includes(member) ||
    member.constructorSource ||
    ownInfo(member.Class)?.variableFields?.has(member.name)
  )
    return true;
  const secretNames = new Set(derived);
  const mayBeSecret = (node: Node): boolean => drawsOn(textOf(node, member.text), secretNames);
  for (const statement of body.constants) {
    for (const { id, init } of statement.type === 'VariableDeclaration' ? statement.declarations : []) {
      // In `const { A, B } = this.vars`, each name is judged by itself.
      const isOfVars = id.type === 'ObjectPattern' && !!init && textOf(init, member.text) === 'this.vars';
      for (const part of isOfVars ? id.properties : [id])
        if (
          part.type === 'RestElement' ||
          mayBeSecret(part) ||
          (!isOfVars && (mayBeSecret(statement) || /\bthis\b(?!\.)/.test(textOf(statement, member.text))))
        )
          for (const { name } of referencesIn(part)) secretNames.add(name);
    }
  }

  function ofCall(node: Node): Secrecy {
    const target = isCall(node) && !node.arguments.length ? node.callee : node;
    const name = isMember(target) && keyName(target.property, target.computed);
    const start =
      isMember(target) && { ThisExpression: Leaf, Super: parentOf(member.Class) }[target.object.type as string];
    const called = name && start && catalog.findMember(start, name);
    if (!called || catalog.definitionsOf({ Class: Leaf }).some((other) => other.name === name && other.secret))
      return true;
    return secrecyOf(called, Leaf, catalog, derived, [...callers, member]);
  }

  function ofExpression(wrapped: Node): Secrecy {
    const node = unwrapped(wrapped);
    if (node.type !== 'ObjectExpression') return (node.type === 'ThisExpression' || mayBeSecret(node)) && ofCall(node);
    const fields = new Map<string, Secrecy>();
    let others = false;
    for (const property of node.properties) {
      const name = 'key' in property ? keyName(property.key, property.computed) : undefined;
      if (name !== undefined) {
        fields.set(name, property.type !== 'ObjectProperty' || ofExpression(property.value));
        continue;
      }
      // A spread or a computed key may replace any earlier field.
      const spread = property.type === 'SpreadElement' ? ofExpression(property.argument) : mayBeSecret(property);
      if (typeof spread === 'boolean' ? spread : spread.others) {
        fields.clear();
        others = true;
      }
      if (typeof spread === 'object') for (const [key, secrecy] of spread.fields) fields.set(key, secrecy);
    }
    return { fields, others };
  }

  const secrecy = ofExpression(body.result);
  return isAnySecret(secrecy) && secrecy;
}

/** A copy of a value for printing, in which `hide` is applied to the secret fields and `redact` to the rest. */
export function maskFields(value: unknown, secrecy: Secrecy, hide: Redact, redact: Redact): unknown {
  if (typeof secrecy === 'boolean' || !isObject(value) || !isPlainObject(value))
    return maskValue(value, secrecy ? hide : redact, redact);
  const masked = maskValue(value, redact) as Record<string, unknown>;
  const entries = Object.entries(masked).map(([key, shown]) => {
    const field = secrecy.fields.get(key) ?? secrecy.others;
    return [key, field && shown !== MASK ? maskFields(value[key], field, hide, redact) : shown];
  });
  return Object.fromEntries(entries);
}

import { constructionCode, isLibraryClass, lineage, originalOf } from '../classes/class-info';
import type { Plan } from '../plan/plan';
import { finding, type Diagnostic } from '../plan/resolution';

const COMMENT = /\/\/.*|\/\*[^]*?\*\//g;
/** A function whose whole body is the call, as written or minified. A call inside a condition does not match. */
const GUARD_BODY = /\{\s*(?:(?:return|throw)\s*)?(?:await\s*)?this\.mustImplement\(\);?\s*\}$/;

function isGuard({ value, get }: PropertyDescriptor): boolean {
  const member: unknown = get ?? value;
  const source = typeof member === 'function' ? String(member) : '';
  return source.includes('mustImplement') && GUARD_BODY.test(source.replace(COMMENT, ''));
}

/** Whether a class's source may give the instance a field of this name, which would replace the method. */
function mayHaveField(Class: { prototype: object }, name: string): boolean {
  const word = name.replace(/\W/g, '\\$&');
  // An assignment, or a compiler's helper for fields, as in `__publicField(this, "name", …)`.
  const assignment = new RegExp(String.raw`\bthis(?:\.${word}\s*=(?!=)|\s*,\s*["']${word}["'])`);
  const field = new RegExp(String.raw`[{};\n]\s*${word}\s*=(?![=>])`);
  return assignment.test(String(originalOf(Class))) || field.test(constructionCode(originalOf(Class)));
}

/** The settings that the selected class leaves to `mustImplement()`. They are found by their source, and not called. */
export function unimplementedSettings({ selectedClass }: Plan): Diagnostic[] {
  if (!selectedClass) return [];
  const classes = lineage(selectedClass.Class);
  const winners = new Map<string, PropertyDescriptor>();
  for (const { prototype } of classes.filter((Class) => !isLibraryClass(Class)))
    for (const [name, member] of Object.entries(Object.getOwnPropertyDescriptors(prototype))) winners.set(name, member);

  const guards = [...winners].filter(
    ([name, member]) =>
      name !== 'constructor' && isGuard(member) && !classes.some((Class) => mayHaveField(Class, name)),
  );
  if (!guards.length) return [];
  const labels = guards.map(([name, { get }]) => (get ? name : `${name}()`)).join(', ');
  const message = `${selectedClass.key} does not implement ${labels}, which will throw on first use. Override it there or in a parent class.`;
  return [finding('unimplemented', message, true, labels)];
}

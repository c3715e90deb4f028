// `including()` copies each class of a part into the app's prototype chain. A part's setting is then inherited like any
// other, and code that walks the chain sees parts too.
import { usageError } from '../../base/thrown';
import { defaultText } from '../../variables/convert';
import type { Spec } from '../../variables/spec';
import {
  buildsOn,
  CLASS_INFO,
  isLibraryClass,
  lineage,
  namedLineage,
  originalOf,
  ownInfo,
  specsOfClass,
  staticsOf,
  type ClassInfo,
} from '../class-info';
import { bothSpecs } from './both-specs';
import { clash, partLayer, type Layer } from './part-layer';

/** One class of a lineage, with its display name. */
interface Named {
  readonly Original: Layer;
  readonly name: string;
}

/** The lineages that `including()` joins. */
interface Sides {
  readonly base: readonly Named[];
  readonly part: readonly Named[];
}

/** The classes of a lineage that are not this package's. */
function layersOf(Leaf: Layer, fallback: string): Named[] {
  return namedLineage(Leaf, Leaf.name || fallback)
    .filter(({ Class }) => !isLibraryClass(Class) && !ownInfo(Class)?.isMerger)
    .map(({ Class, owner }) => ({ Original: originalOf(Class), name: owner }));
}

function checkPart(Part: unknown, position: number): asserts Part is Layer {
  if (typeof Part !== 'function' || !('withVariables' in Part))
    throw usageError(
      `Part ${position} of including() is not a subclass of Environment. Check its export and its parent.`,
    );
  const own =
    staticsOf(Part).deployed !== undefined
      ? 'deployed'
      : ['secretStores', 'strict', 'isolated'].find((key) => Reflect.get(Part, key));
  if (own)
    throw usageError(`${Part.name} has static ${own}, which is for the app to decide. Move it to the app's class.`);
}

/** Maps each name that `namesOf` gives to the class whose definition wins. */
function winners(layers: readonly Named[], namesOf: (Original: Layer) => Iterable<string>): Map<string, Named> {
  return new Map(layers.flatMap((layer) => Array.from(namesOf(layer.Original), (name) => [name, layer] as const)));
}

/** Finds the names that both sides define, where neither definition overrides the other by inheritance. */
function conflicts(sides: Sides, namesOf: (Original: Layer) => Iterable<string>): [string, string[]][] {
  const [ours, theirs] = [winners(sides.base, namesOf), winners(sides.part, namesOf)];
  return [...theirs].flatMap(([key, b]): [string, string[]][] => {
    const a = ours.get(key);
    const isOverride = !a || buildsOn(a.Original, b.Original) || buildsOn(b.Original, a.Original);
    return isOverride ? [] : [[key, [a.name, b.name]]];
  });
}

const settingNames = (Original: Layer): string[] =>
  Object.getOwnPropertyNames(Original.prototype).filter((name) => name !== 'constructor');
const variableNames = (Original: Layer): Iterable<string> => ownInfo(Original)?.variables?.keys() ?? [];

function withMerger(Base: Layer, variables: Map<string, Spec>, part: string): Layer {
  const info: ClassInfo = { variables, part, isMerger: true };
  return Object.defineProperties(class extends Base {}, { name: { value: part }, [CLASS_INFO]: { value: info } });
}

function includeOne(Base: Layer, Part: Layer, fallback: string): Layer {
  const sides = { base: layersOf(Base, 'the class'), part: layersOf(Part, fallback) };
  for (const [setting, names] of conflicts(sides, settingNames)) throw clash(names, setting);
  const added = sides.part.filter(({ Original }) => !buildsOn(Base, Original));
  if (!added.length) return Base;
  let Class = added.reduce((Parent, { Original, name }) => partLayer(Parent, Original, name), Base);

  const [ours, now] = [specsOfClass(Base), specsOfClass(Class)];
  const contested = new Map(conflicts(sides, variableNames));
  // Keep the declarations that the part has already merged from its own parts.
  const mergers = lineage(Part)
    .map(ownInfo)
    .filter((info) => info?.isMerger);
  for (const [name, spec] of specsOfClass(Part)) {
    const owners = contested.get(name)?.join(' and ');
    const isMerged = mergers.some((info) => info?.variables?.get(name) === spec);
    if (!owners && (!isMerged || now.get(name) === spec)) continue;
    const conflict = owners ? ours.get(name) : undefined;
    const merged = !conflict || conflict === spec ? spec : bothSpecs(conflict, spec);
    if (!merged)
      throw usageError(
        `${owners} both declare ${name}, and disagree on what it is when unset. Give it one default: redeclare it in a subclass of one of them.`,
      );
    Class = withMerger(Class, new Map([[name, merged]]), owners ?? sides.part.at(-1)?.name ?? fallback);
  }
  return Class;
}

/** A subclass of `Base` that has a copy of each class of each part in its lineage, once. */
export function including(Base: object, parts: readonly unknown[]): object {
  return parts.reduce<Layer>((Class, Part, index) => {
    checkPart(Part, index + 1);
    return includeOne(Class, Part, `Part ${index + 1}`);
  }, Base as Layer);
}

/** The declarations and the names of the settings that a part has, as text. */
function shapeOf(Part: Layer): string {
  const variables = Array.from(specsOfClass(Part), ([name, spec]) => [name, spec.type.expected, defaultText(spec)]);
  const settings = layersOf(Part, '').flatMap(({ Original }) => settingNames(Original));
  return JSON.stringify([variables.sort(), settings.sort()]);
}

/**
 * Whether a class includes a part. A part that was loaded twice, as ESM and as CommonJS, is recognised by its name and
 * its members.
 */
export function hasPart(Class: object, Part: object): boolean {
  if (buildsOn(Class, Part)) return true;
  const { name } = Part as Layer;
  const namesakes = lineage(Class as Layer)
    .map(originalOf)
    .filter((ancestor) => name && ancestor.name === name);
  return namesakes.some((namesake) => shapeOf(namesake) === shapeOf(Part as Layer));
}

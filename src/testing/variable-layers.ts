import { assess } from '../environment/assess';
import { isolatedProcess } from '../environment/choosing/isolate';
import { constructions, type Loaded } from '../environment/instance/construction';
import { loadedOf, replaceVars } from '../environment/instance/replace-vars';
import { platform } from '../platform';
import { objectSource } from '../sources/object-source';
import { processSource, THE_PROCESS } from '../sources/process';
import { without } from '../sources/source';
import type { Evaluation } from '../variables/evaluate';
import { createVars, type Vars } from '../variables/vars';

export type Texts = Readonly<Record<string, string | undefined>>;

/** One change to where an instance's variables come from. */
export type Layer = { readonly kind: 'texts'; readonly texts: Texts } | { readonly kind: 'process' };

const layersOf = new WeakMap<object, readonly Layer[]>();

/** The variables as they are under some layers. Texts beat the process, whichever came first. */
function evaluateUnder({ surroundings, evaluation }: Loaded, layers: readonly Layer[]): Evaluation {
  const { contract, lookup } = evaluation;
  const texts = Object.assign({}, ...layers.map((layer) => (layer.kind === 'texts' ? layer.texts : {}))) as Texts;
  const keys = Object.keys(texts).flatMap((name) => lookup.keysOf(name));
  const hiddenKeys = keys.flatMap((key) => (contract.specs.has(`${key}_FILE`) ? [key] : [key, `${key}_FILE`]));

  let below = evaluation.sources;
  if (layers.some(({ kind }) => kind === 'process')) {
    // A test may have put a new object in place of process.env.
    const process = surroundings.passedOver
      ? isolatedProcess(processSource(), surroundings.name.value)
      : processSource();
    below = [process, ...below.filter(({ origin }) => origin !== THE_PROCESS)];
  }
  const sources = below.map((source) => without(source, ({ name }) => hiddenKeys.includes(name)));
  // A test may give a strict class a placeholder, but isolation holds.
  const choice = { surroundings: { ...surroundings, sources }, contract: { ...contract, isStrict: false } };
  return assess(choice, [objectSource(texts, 'overrideVariables()')]).evaluation;
}

/** Like `vars`, but each read asks `current`. */
function liveVars(original: Vars, current: () => Vars): Vars {
  const live = Object.create(Object.getPrototypeOf(original) as object) as Vars;
  for (const key of Reflect.ownKeys(original)) {
    const enumerable = Object.prototype.propertyIsEnumerable.call(original, key);
    Object.defineProperty(live, key, { enumerable, get: () => Reflect.get(current(), key) as unknown });
  }
  return Object.freeze(live);
}

function overlaid(instance: object, loaded: Loaded, layers: readonly Layer[]): Loaded {
  function build(): Loaded {
    const evaluation = evaluateUnder(loaded, layers);
    return { ...loaded, evaluation, vars: createVars(evaluation, constructions.get(instance)!.key) };
  }

  let built = build();
  if (!layers.some(({ kind }) => kind === 'process')) return built;
  let seenProcess: string | undefined;
  function current(): Vars {
    const process = JSON.stringify(platform.variables());
    if (process !== seenProcess) {
      built = build();
      // So that masking knows the new secrets.
      constructions.set(instance, { ...constructions.get(instance)!, evaluation: built.evaluation });
    }
    seenProcess = process;
    return built.vars;
  }
  return { ...built, vars: liveVars(loaded.vars, current) };
}

function setLayers(instance: object, layers: readonly Layer[]): void {
  layersOf.set(instance, layers);
  replaceVars(instance, { overlay: layers.length ? (loaded) => overlaid(instance, loaded, layers) : undefined });
}

/** What the variables would be with one more layer. */
export function evaluateWithLayer(instance: object, layer: Layer): Evaluation {
  return evaluateUnder(loadedOf(instance), [...(layersOf.get(instance) ?? []), layer]);
}

/** Returns a function that removes the layer. */
export function addLayer(instance: object, layer: Layer): () => void {
  setLayers(instance, [...(layersOf.get(instance) ?? []), layer]);
  return () =>
    setLayers(
      instance,
      layersOf.get(instance)!.filter((other) => other !== layer),
    );
}

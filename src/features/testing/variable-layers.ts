import { platform } from '../../core/base/platform';
import {
  instanceStates,
  loadedVars,
  replaceableState,
  replaceVars,
  stateFor,
  type CurrentVars,
} from '../../core/instance/instances';
import type { Vars } from '../../core/instance/vars';
import { sourcesInProcess } from '../../core/plan/discover-sources';
import { createPlan, type Plan } from '../../core/plan/plan';
import type { Resolution } from '../../core/plan/resolution';
import { inPrecedence } from '../../core/plan/source-stack';
import { allKeyNames } from '../../core/sources/keys';
import { processSource, THE_PROCESS } from '../../core/sources/process';
import { asOneProcess, objectSource, without } from '../../core/sources/source';
import { readInputs } from '../../core/start/read-inputs';
import { resolve } from '../../core/start/resolve';

export type Texts = Readonly<Record<string, string | undefined>>;

/** One change to where an instance's variables come from. */
export type Layer = { readonly kind: 'texts'; readonly texts: Texts } | { readonly kind: 'process' };

const layersOf = new WeakMap<object, readonly Layer[]>();
/** The resolution in which each layer was checked, so that adding the layer transforms nothing a second time. */
const trials = new WeakMap<Layer, Resolution>();

/** The same plan for the process as it is now. A test may have put a new object in place of process.env. */
function withCurrentProcess(plan: Plan): Plan {
  const current = sourcesInProcess(processSource());
  const process = plan.options.source
    ? asOneProcess([current.process, plan.found.process], THE_PROCESS)
    : current.process;
  return createPlan(plan.options, plan.identity, plan, { ...plan.found, ...current, process });
}

/** Resolves an instance's plan with the overrides as the strongest source. The other variables keep their results. */
function resolveUnder(instance: object, loaded: Resolution, layers: readonly Layer[]): Resolution {
  const texts = Object.assign({}, ...layers.map((layer) => (layer.kind === 'texts' ? layer.texts : {}))) as Texts;
  const plan = layers.some(({ kind }) => kind === 'process') ? withCurrentProcess(loaded.plan) : loaded.plan;
  // An override hides every key of its variable, except a `_FILE` key that is a variable of its own.
  const keys = Object.keys(texts).flatMap(plan.keysOf);
  const hiddenKeys = allKeyNames(keys).filter((name) => !plan.specs.has(name) || keys.some((key) => key.name === name));

  const { stored } = loaded.inputs;
  const below = inPrecedence(plan.sources, plan.identity.name.value, stored);
  const sources = [
    objectSource(texts, 'overrideVariables()'),
    ...below.map((source) => without(source, ({ name }) => hiddenKeys.includes(name))),
  ];
  const earlier = [
    loaded,
    replaceableState(instance).resolution,
    ...layers.flatMap((layer) => trials.get(layer) ?? []),
  ];
  return resolve(plan, { ...readInputs(plan, stored, { sources, earlier }), isFromTest: true });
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

function overlaid(instance: object, loaded: CurrentVars, layers: readonly Layer[]): CurrentVars {
  const build = (): CurrentVars => stateFor(resolveUnder(instance, loaded.resolution, layers));
  let built = build();
  if (!layers.some(({ kind }) => kind === 'process')) return built;
  let seenProcess: string | undefined;
  function current(): Vars {
    const process = JSON.stringify(platform.variables());
    if (process !== seenProcess) {
      built = build();
      // Masking must know the new secrets.
      instanceStates.set(instance, {
        ...replaceableState(instance),
        resolution: built.resolution,
      });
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
export function resolveWithLayer(instance: object, layer: Layer): Resolution {
  const trial = resolveUnder(instance, loadedVars(instance).resolution, [...(layersOf.get(instance) ?? []), layer]);
  trials.set(layer, trial);
  return trial;
}

/** Returns a function that removes the layer. */
export function addLayer(instance: object, layer: Layer): () => void {
  setLayers(instance, [...(layersOf.get(instance) ?? []), layer]);
  return () =>
    setLayers(
      instance,
      (layersOf.get(instance) ?? []).filter((other) => other !== layer),
    );
}

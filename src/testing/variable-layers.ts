import { sourcesFor, type Plan } from '../plan/plan';
import type { Resolution } from '../plan/resolution';
import type { SourceStack } from '../plan/source-stack';
import { platform } from '../platform';
import { splitProcess } from '../run/manifest';
import {
  instanceStates,
  loadedVars,
  replaceableState,
  replaceVars,
  stateFor,
  type CurrentVars,
} from '../runtime/instances';
import type { Vars } from '../runtime/vars';
import { processSource, THE_PROCESS } from '../sources/process';
import { asOneProcess, objectSource, without, type Source } from '../sources/source';
import { resolve } from '../startup/resolve';

export type Texts = Readonly<Record<string, string | undefined>>;

/** One change to where an instance's variables come from. */
export type Layer = { readonly kind: 'texts'; readonly texts: Texts } | { readonly kind: 'process' };

const layersOf = new WeakMap<object, readonly Layer[]>();

/** The sources of a plan with the process as it is now. A test may have put a new object in place of process.env. */
function withCurrentProcess(plan: Plan): SourceStack {
  const { process, inherited } = splitProcess(processSource());
  const found = { ...plan.sources, process, inherited, findFiles: () => plan.sources };
  const sources = sourcesFor(plan, plan.identity, found);
  return plan.options.source
    ? { ...sources, process: asOneProcess([process, plan.sources.process], THE_PROCESS) }
    : sources;
}

/** Resolves the same plan with the overrides as one more source. They beat the process, whichever layer came first. */
function resolveUnder({ plan, stored, lookup }: Resolution, layers: readonly Layer[]): Resolution {
  const texts = Object.assign({}, ...layers.map((layer) => (layer.kind === 'texts' ? layer.texts : {}))) as Texts;
  const keys = Object.keys(texts).flatMap((name) => lookup.keysOf(name));
  const hiddenKeys = keys.flatMap((key) => (plan.specs.has(`${key}_FILE`) ? [key] : [key, `${key}_FILE`]));
  const covered = <Given extends Source>(source: Given): Given =>
    without(source, ({ name }) => hiddenKeys.includes(name));

  const below = layers.some(({ kind }) => kind === 'process') ? withCurrentProcess(plan) : plan.sources;
  const sources: SourceStack = {
    ...below,
    process: asOneProcess([objectSource(texts, 'overrideVariables()'), covered(below.process)], below.process.origin),
    inherited: below.inherited && covered(below.inherited),
    secretsDirectory: below.secretsDirectory && covered(below.secretsDirectory),
    files: below.files.map(covered),
  };
  // A test may give a strict class a placeholder, but isolation holds.
  return resolve({ ...plan, sources, strict: false }, stored.map(covered));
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
  const build = (): CurrentVars => stateFor(resolveUnder(loaded.resolution, layers));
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
        evaluation: built.evaluation,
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
  return resolveUnder(loadedVars(instance).resolution, [...(layersOf.get(instance) ?? []), layer]);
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

import { didYouMean } from '../../core/base/names';
import { isObject, isString } from '../../core/base/objects';
import { usageError } from '../../core/base/thrown';
import { bindListeners, currentEnvironment, globals, type BoundEnvironment } from '../../core/instance/bound';
import { instanceStates, replaceableState } from '../../core/instance/instances';
import type { Plan } from '../../core/plan/plan';
import { variablesError } from '../../core/reporting/error-report';
import { isFailed } from '../../core/variables/evaluate';
import { overrideHandle, type Override } from './override';
import { addLayer, resolveWithLayer, type Layer, type Texts } from './variable-layers';

type NamesOf<Instance> = Instance extends { readonly vars: infer Declared } ? keyof Declared & string : never;

/** A subclass may declare more than the type of `objenv` shows, so any name compiles. */
type TextsFor<Instance> = { readonly [Name in NamesOf<Instance>]?: string | undefined } & Texts;

function checkTexts(texts: Texts, { specs, className = 'the bound environment' }: Plan): void {
  for (const [name, text] of Object.entries(texts)) {
    if (!specs.has(name)) {
      const renamed = [...specs].find(([, { formerNames }]) => formerNames?.includes(name));
      const fix = renamed ? ` It is now ${renamed[0]}.` : didYouMean(name, [...specs.keys()]);
      throw usageError(`${name} is not declared by ${className}.${fix}`);
    }
    if (text !== undefined && !isString(text))
      throw usageError(`Give ${name} as text, as it would stand in process.env, or as undefined to unset it.`);
  }
}

/**
 * Overrides variables of the bound instance until `restore` is called. Each string is parsed and checked as if the
 * process had it, and `undefined` unsets a variable.
 * @throws InvalidVariablesError if a value is invalid, and ObjenvError if a name is not declared.
 * @example
 * const { restore } = overrideVariables({ PORT: '80' });
 * restore();
 */
export function overrideVariables<Instance = BoundEnvironment>(texts: TextsFor<Instance>): Override {
  if (!isObject(texts)) throw usageError("overrideVariables() takes an object, as in { PORT: '80' }.");
  const instance = currentEnvironment<object>();
  checkTexts(texts, replaceableState(instance).resolution.plan);

  const layer: Layer = { kind: 'texts', texts: { ...texts } };
  const before = resolveWithLayer(instance, { kind: 'texts', texts: {} });
  const after = resolveWithLayer(instance, layer);
  // Under lazy validation, other variables may have been bad all along.
  const failedBefore = before.results.filter(isFailed).map(({ name }) => name);
  const failed = after.results
    .filter(isFailed)
    .filter(({ name }) => Object.hasOwn(texts, name) || !failedBefore.includes(name));
  if (failed.length) throw variablesError(after, failed);
  return overrideHandle([addLayer(instance, layer)]);
}

/** From now on each read of `vars` sees the current `process.env`, in the bound instance and any bound later. */
export function followProcessEnv(): Override {
  const listeners = bindListeners.getOrCreate(() => new Set());
  const undos: (() => void)[] = [() => listeners.delete(follow)];
  function follow(instance: object): void {
    if (instanceStates.has(instance)) undos.push(addLayer(instance, { kind: 'process' }));
  }
  listeners.add(follow);
  if (globals.objenv) follow(globals.objenv);
  return overrideHandle(undos);
}

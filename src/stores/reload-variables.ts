import { assess } from '../environment/assess';
import { adopt, enforce } from '../environment/enforce';
import { renewHandedOver } from '../environment/handed-over';
import { currentEnvironment, globals } from '../environment/instance/bind';
import { constructions, type Construction } from '../environment/instance/construction';
import { loadedOf, replaceVars } from '../environment/instance/replace-vars';
import { usageError } from '../errors/thrown';
import { shared } from '../platform/shared-state';
import { isHidden, secretsIn, type HeldValue } from '../secrets/secrecy';
import { handoverOf, placeOf } from '../sources/source';
import { defaultText } from '../variables/convert';
import type { Evaluation, Outcome } from '../variables/evaluate';
import { heldValues } from '../variables/held-values';
import { refuseFor } from '../variables/refusal';
import { createVars } from '../variables/vars';
import { askStores } from './ask-stores';
import { isStored, withFreshSources } from './fresh-sources';

function isSame(before: Outcome, after: Outcome): boolean {
  if (before.state !== 'set') return before.state === after.state;
  const { text, definition } = before.reading!;
  // `objenv run` hands a default over as text.
  if (after.state === 'default') return !!handoverOf(definition) && text === defaultText(after.spec);
  return after.state === 'set' && text === after.reading!.text;
}

/**
 * Both are of one contract, so their outcomes are in the same order.
 * @internal
 */
export function changedNames(before: Evaluation, after: Evaluation): string[] {
  const changed = after.outcomes.filter((outcome, index) => !isSame(before.outcomes[index]!, outcome));
  return changed.map(({ name }) => name);
}

/** @internal */
export function originOf(environment: object): NonNullable<Construction['origin']> {
  const origin = constructions.get(environment)?.origin;
  if (origin) return origin;
  throw usageError('Only an Environment from bindEnvironment(), createEnvironment() or loadEnvironment() can reload.');
}

/** What has left its store must not fall back to a .env file, nor a secret to its default. Those are often a laptop's. */
function withoutFallbacks(before: Evaluation, after: Evaluation): Evaluation {
  const outcomes = after.outcomes.map((outcome, index): Outcome => {
    const earlier = before.outcomes[index]!;
    if (earlier.state !== 'set' || !isStored(earlier.reading!.definition)) return outcome;
    const { name, spec, state, reading } = outcome;
    const isFromFile = state === 'set' && reading!.definition.kind === 'assignment';
    if (!isFromFile && !(state === 'default' && isHidden({ name, spec }))) return outcome;
    const fallback = isFromFile ? placeOf(reading!.definition) : 'its default';
    const hint = `It has gone from its store, and would fall back to ${fallback}. Put it back, or restart the app if that is meant.`;
    return { name, spec, state: 'invalid', refusal: refuseFor({ kind: 'unreadable', code: undefined }, hint) };
  });
  return { ...after, outcomes };
}

/** The secrets that are about to be replaced, with those that were before. Each is kept once. */
function retire(environment: object, before: Evaluation): HeldValue[] {
  const { retired = [] } = constructions.get(environment)!;
  const texts = new Set(retired.map(({ text }) => text));
  return [...retired, ...heldValues(before).filter((held) => !texts.has(held.text) && secretsIn(held).length)];
}

async function reload(environment: object): Promise<string[]> {
  const origin = originOf(environment);
  const choice = withFreshSources(origin.choice);
  const { evaluation: found, warnings } = assess(choice, await askStores(choice));
  const { evaluation: before, vars } = loadedOf(environment);
  const evaluation = withoutFallbacks(before, found);
  enforce({ evaluation, warnings }, { validate: 'eager' }, choice.entry.key);

  const names = changedNames(before, evaluation);
  if (!names.length) return names;
  const loaded = {
    surroundings: choice.surroundings,
    evaluation,
    vars: createVars(evaluation, choice.entry.key, vars),
  };
  replaceVars(environment, { loaded, retired: retire(environment, before) });
  adopt(evaluation, origin.exports);
  if (environment === globals.objenv) renewHandedOver(evaluation);
  return names;
}

/**
 * Reads every source and store again. If all is valid it swaps `vars` whole, and resolves to the names that changed.
 * Otherwise it rejects, and nothing changes. Calls that overlap share one load.
 */
export async function reloadVariables(environment: object = currentEnvironment<object>()): Promise<string[]> {
  originOf(environment);
  const running = (shared.reloads ??= new WeakMap());
  if (!running.has(environment))
    running.set(
      environment,
      reload(environment).finally(() => running.delete(environment)),
    );
  return [...(await running.get(environment)!)];
}

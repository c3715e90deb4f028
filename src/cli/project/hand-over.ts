import { fingerprint, HANDOVER, handoverIn, withHandover } from '../../sources/handover';
import { objectSource } from '../../sources/object-source';
import { handoverOf, type Handover } from '../../sources/source';
import { isStored } from '../../stores/fresh-sources';
import { defaultText } from '../../variables/convert';
import type { Evaluation, Outcome } from '../../variables/evaluate';
import { selectionVariables } from './selection';
import type { StoreFlags, Target } from './target';

type Variables = Record<string, string | undefined>;

function textFor({ state, spec, reading }: Outcome): string | undefined {
  if (state === 'set') return reading!.text;
  // Passing on a deprecated variable's default would earn the command a warning.
  return state === 'default' && spec.deprecation === undefined ? defaultText(spec) : undefined;
}

/** An alias that won is set too, or one in a .env file would beat the plain name in the command. */
function keysFor({ name, reading }: Outcome, { contract }: Evaluation): string[] {
  const isAlias = contract.aliasSuffix && reading?.definition.name === name + contract.aliasSuffix;
  return isAlias ? [name, reading.definition.name] : [name];
}

/** The variables of the command that `objenv run` starts, with a `Handover` that says which of them were found here. */
export function variablesToHandOver(target: Target, flags: StoreFlags, inherited: Variables): Variables {
  const { facts, surroundings, evaluation } = target;
  const variables = { ...inherited };
  const fingerprints: Record<string, number> = {};
  const stored: string[] = [];
  function handOver(key: string, text: string, isFromStore = false): void {
    variables[key] = text;
    fingerprints[key] = fingerprint(text);
    if (isFromStore) stored.push(key);
  }

  // Under another run, what that one found is passed on only if this class takes it.
  const outer = withHandover(objectSource(inherited, ''));
  for (const key of Object.keys(handoverIn(outer)?.fingerprints ?? {})) {
    const definition = outer.get(key);
    if (!handoverOf(definition)) continue;
    if (surroundings.sources[0]!.get(key)) handOver(key, inherited[key]!, isStored(definition!));
    else delete variables[key];
  }

  for (const outcome of evaluation.outcomes) {
    const text = textFor(outcome);
    const definition = outcome.state === 'set' ? outcome.reading!.definition : undefined;
    if (text === undefined) continue;
    for (const key of keysFor(outcome, evaluation)) {
      // A value of the process stays the caller's own, though it is decrypted, or was blank and is now the default.
      const isOwn = variables[key] !== undefined && (!definition || definition.name === key);
      if (isOwn) variables[key] = text;
      else handOver(key, text, definition?.kind === 'secret');
    }
  }

  const environment = facts.name.value;
  const isNamed = flags.environment ?? (handoverOf(outer.get('APP_ENV')) ? undefined : inherited.APP_ENV?.trim());
  if (isNamed) delete fingerprints.APP_ENV;
  else handOver('APP_ENV', environment);
  // The command has the stores' values already. Unless it is the caller who turns them off, a reload asks again.
  if (flags.stores && variables.OBJENV_STORES?.trim().toLowerCase() !== 'off') handOver('OBJENV_STORES', 'off');

  const folder = surroundings.envFiles?.start ?? surroundings.envFiles?.folder;
  const isIsolated = !!surroundings.passedOver;
  // An older app may count on these being ordinary values in the command, so only an isolated class masks them.
  const masked = evaluation.outcomes
    .filter(({ reading }) => isIsolated && reading?.isSecret)
    .flatMap((outcome) => keysFor(outcome, evaluation));
  const inactive = evaluation.outcomes.filter(({ state }) => state === 'inactive').map(({ name }) => name);
  const handover: Handover = { environment, isIsolated, folder, fingerprints, stored, inactive, masked };
  return {
    ...variables,
    ...selectionVariables({ ...flags, environment }),
    OBJENV_STORES: 'off',
    [HANDOVER]: JSON.stringify(handover),
  };
}

import { VERSION } from '../../../core/base/platform/version';
import type { Plan } from '../../../core/plan/plan';
import type { Resolution } from '../../../core/plan/resolution';
import { searchStartOf } from '../../../core/plan/source-stack';
import { splitProcess, type RunManifest } from '../../../core/sources/inherited/manifest';
import { fingerprint, MANIFEST_VARIABLE, recordVariables } from '../../../core/sources/inherited/records';
import { keyWithRole } from '../../../core/sources/keys';
import { THE_PROCESS } from '../../../core/sources/process';
import { isFromStore, objectSource, textIn, type Literal, type Source } from '../../../core/sources/source';
import { exportedText, type VariableResult } from '../../../core/variables/evaluate';
import { isRefusal } from '../../../core/variables/spec';
import { selectionVariables } from '../../app/loading/selection';
import type { StoreFlags } from '../../app/plan-app';

type Variables = Record<string, string | undefined>;

/** A variable that `objenv run` sets, and what its manifest says of it. */
interface Passed extends Pick<Literal, 'text' | 'isMasked' | 'isStored' | 'isDefault'> {
  /** The caller had set the variable, so it stays the caller's own. */
  readonly isCallers?: boolean;
}

/** Where an alias has won, the alias is set too, or one in a .env file would beat the plain name in the program. */
function keysFor({ name, resolved }: VariableResult, plan: Plan): string[] {
  const alias = keyWithRole(resolved?.key, 'alias') && plan.keysOf(name).find(({ role }) => role === 'alias');
  return alias ? [name, alias.name] : [name];
}

function passedValues({ plan, inputs, results }: Resolution, callers: Source): Map<string, Passed> {
  const passed = new Map<string, Passed>();
  // The program does not ask the stores, so a blank of theirs must go on hiding the .env files there.
  for (const store of inputs.stored)
    for (const key of store.names())
      if (!textIn(store, key)?.trim()) passed.set(key, { text: '', isStored: true, isMasked: true });
  // Under another run, what that one has set is passed on if the plan has kept it.
  for (const key of plan.sources.inherited?.names() ?? []) {
    const raw = plan.sources.inherited?.get(key);
    if (raw?.kind === 'inherited' && !passed.has(key)) passed.set(key, raw);
  }

  for (const [name, value] of inputs.forLibraries)
    if (!isRefusal(value)) passed.set(name, { text: value.text, isMasked: value.isSecret });

  for (const result of results) {
    const text = exportedText(result);
    if (text === undefined) continue;
    const resolved = result.status === 'set' ? result.resolved : undefined;
    for (const key of keysFor(result, plan)) {
      passed.set(key, {
        text,
        isDefault: !resolved,
        isStored: !!resolved && isFromStore(resolved.raw),
        isMasked: !!result.resolved?.isSecret,
        isCallers: !!callers.get(key) && (!resolved || resolved.raw.name === key),
      });
    }
  }
  return passed;
}

function manifestOf({ plan, results }: Resolution, passed: ReadonlyMap<string, Passed>): RunManifest {
  const entries = [...passed];
  const namesWith = (flag: keyof Passed): string[] => entries.filter(([, value]) => value[flag]).map(([key]) => key);
  const own = entries.filter(([, { isCallers }]) => !isCallers);
  return {
    version: VERSION,
    environment: plan.identity.name.value,
    isIsolated: plan.isolated,
    isExplicit: plan.identity.isExplicit,
    folder: searchStartOf(plan.sources),
    fingerprints: Object.fromEntries(own.map(([key, { text }]) => [key, fingerprint(text)])),
    stored: namesWith('isStored'),
    inactive: results.filter(({ status }) => status === 'inactive').map(({ name }) => name),
    masked: namesWith('isMasked'),
    defaults: namesWith('isDefault'),
  };
}

/** The environment of the program that `objenv run` starts. `given` is that of the command, before it loaded the app. */
export function childVariables(resolution: Resolution, flags: StoreFlags, given: Variables): Variables {
  const { process: callers, inherited } = splitProcess(objectSource(given, THE_PROCESS));
  const environment = resolution.plan.identity.name.value;
  const passed = passedValues(resolution, callers);

  const isNamed = flags.environment !== undefined || !!textIn(callers, 'APP_ENV')?.trim();
  passed.set('APP_ENV', { text: environment, isCallers: isNamed });
  // The program has the stores' values already. Unless it is the caller who turns them off, a reload asks again.
  const isTurnedOff = !flags.stores || textIn(callers, 'OBJENV_STORES')?.trim().toLowerCase() === 'off';
  passed.set('OBJENV_STORES', { text: 'off', isCallers: isTurnedOff });

  const superseded = new Set(resolution.plan.sources.supersededNames);
  return {
    ...Object.fromEntries(Object.entries(given).filter(([key]) => !inherited?.get(key) && !superseded.has(key))),
    ...Object.fromEntries(Array.from(passed, ([key, { text }]) => [key, text])),
    ...selectionVariables({ ...flags, environment }),
    ...Object.fromEntries(recordVariables(MANIFEST_VARIABLE, manifestOf(resolution, passed))),
  };
}

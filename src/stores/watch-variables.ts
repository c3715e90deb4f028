/// <reference lib="esnext.disposable" preserve="true" />
import { hasStores, type ClassPlan, type Plan } from '../plan/plan';
import { platform } from '../platform';
import { secretsOf } from '../reporting/held-values';
import { maskThrown } from '../reporting/redact';
import { currentEnvironment } from '../runtime/bound';
import { loadedVars } from '../runtime/instances';
import { isFromStore } from '../sources/source';
import type { InvalidVariablesError } from '../util/errors';
import { DISPOSE, isString } from '../util/objects';
import { checkOptionNames, codeOf, messageOf, usageError } from '../util/thrown';
import { duration } from '../variables/types/duration';
import { MAX_DELAY, storesOf } from './load-stores';
import { changedNames, reloadablePlan, reloadVariables } from './reload-variables';
import { extraOf } from './secret-store';

export interface WatchOptions {
  /** Milliseconds, or a duration such as `'5m'`. */
  readonly every: number | `${number}${string}`;
  /** Is given the names that have changed since its last call, whichever reload brought them. */
  readonly onChange?: ((names: string[]) => unknown) | undefined;
  /** Is given each failure once, until a reload succeeds. Default: a process warning. */
  readonly onError?: ((error: Error) => unknown) | undefined;
}

export interface Watcher extends Disposable {
  stop(): void;
}

/** Replicas that start together must not ask a store together. */
const JITTER = 0.1;

/** A key that is equal for two ticks of one outage, whose messages may differ. */
function failureKey(error: unknown): string {
  const { issues } = Object(error) as Partial<InvalidVariablesError>;
  return `${codeOf(error)} ${issues?.map(({ name }) => name).join()}`;
}

function warnOfUnfollowed(plan: Plan): void {
  const { inherited } = plan.sources;
  const stored = [...plan.specs.keys()].filter((name) => {
    const raw = inherited?.get(name);
    return raw && isFromStore(raw);
  });
  if (!stored.length || hasStores(plan)) return;
  platform.warn(
    `watchVariables() cannot follow ${stored.join(', ')}: "objenv run" took them from a store that ${plan.className} does not ask here. Give the class that store, and leave out the option stores: false.`,
    'ObjenvWarning',
  );
}

/** A login may expire between two reloads. Stores that cannot be listed are left for a reload to report. */
async function keepLoginsAlive(plan: ClassPlan, signal: AbortSignal): Promise<void> {
  const stores = hasStores(plan) ? await storesOf(plan).catch(() => []) : [];
  for (const store of stores) void extraOf(store, 'keepAlive')?.(signal);
}

/** Reloads the bound instance on a timer that never keeps the process alive. */
export function watchVariables(options: WatchOptions): Watcher {
  checkOptionNames('watchVariables', options, ['every', 'onChange', 'onError']);
  const { every, onChange, onError } = options;
  const pause = isString(every) ? duration.parse(every.trim()) : every;
  if (typeof pause !== 'number' || !(pause > 0 && pause * (1 + JITTER) <= MAX_DELAY))
    throw usageError(
      "The every option of watchVariables() must be milliseconds or a duration such as '5m', up to 22 days.",
    );
  if ([onChange, onError].some((callback) => callback !== undefined && typeof callback !== 'function'))
    throw usageError('The onChange and onError options of watchVariables() must be functions.');
  const environment = currentEnvironment<object>();
  const plan = reloadablePlan(environment);
  warnOfUnfollowed(plan);
  const watching = new AbortController();
  void keepLoginsAlive(plan, watching.signal);
  let seen = loadedVars(environment).resolution;
  let lastFailure: string | undefined;
  let timer: NodeJS.Timeout | undefined;

  function warn(lead: string, error: unknown): void {
    platform.warn(`${lead} ${messageOf(maskThrown(error, secretsOf(seen)))}`, 'ObjenvWarning');
  }

  async function tick(): Promise<void> {
    try {
      await reloadVariables(environment);
      lastFailure = undefined;
    } catch (error) {
      const hasRecovered = loadedVars(environment).resolution !== seen;
      const isNew = timer && (hasRecovered || failureKey(error) !== lastFailure);
      lastFailure = failureKey(error);
      if (isNew && onError) await onError(error as Error);
      else if (isNew) platform.warn(`The variables keep their old values. ${messageOf(error)}`, 'ObjenvWarning');
    }
    const before = seen;
    seen = loadedVars(environment).resolution;
    const names = changedNames(before, seen);
    if (timer && names.length) await onChange?.(names);
  }

  function schedule(delay: number): void {
    const run = (): void =>
      void tick()
        .catch((error: unknown) => warn('A callback of watchVariables() threw:', error))
        .then(() => timer && schedule(delay));
    timer = setTimeout(run, delay * (1 + JITTER * (2 * Math.random() - 1)));
    // jsdom's timers are numbers.
    timer.unref?.();
  }

  function stop(): void {
    watching.abort();
    clearTimeout(timer);
    timer = undefined;
  }

  schedule(pause);
  return { stop, [DISPOSE]: stop } as unknown as Watcher;
}

/// <reference lib="esnext.disposable" preserve="true" />
import type { InvalidVariablesError } from '../../core/base/errors';
import { DISPOSE, isString } from '../../core/base/objects';
import { platform } from '../../core/base/platform';
import { checkOptionNames, MAX_DELAY, messageOf, usageError } from '../../core/base/thrown';
import { currentEnvironment, rebindListeners } from '../../core/instance/bound';
import { loadedVars } from '../../core/instance/instances';
import { hasStores, type ClassPlan, type Plan } from '../../core/plan/plan';
import { maskThrown } from '../../core/reporting/redact';
import { secretsOf } from '../../core/reporting/secret-values';
import { isFromStore } from '../../core/sources/source';
import { duration } from '../../core/variables/types/duration';
import { storesOf } from './load-stores';
import { changedNames, reloadablePlan, sharedReload } from './reload-variables';
import { extraOf } from './secret-store';

export interface WatchOptions {
  /** Milliseconds, or a duration such as `'5m'`. */
  readonly every: number | `${number}${string}`;
  /** Is called with the names that have changed since its last call, whichever reload brought them. */
  readonly onChange?: ((names: string[]) => unknown) | undefined;
  /** Is called once for each different failure, until a reload succeeds. Default: a process warning. */
  readonly onError?: ((error: Error) => unknown) | undefined;
}

export interface Watcher extends Disposable {
  stop(): void;
}

/** Replicas that start together must not ask a store together. */
const JITTER = 0.1;

/** How many different failures are remembered during one outage. */
const MAX_FAILURES = 20;
/**
 * After a failure that took at least this long, the next reload waits equally long, so that the process has time to
 * exit by itself.
 */
const SLOW_FAILURE_MS = 100;

/**
 * Returns a key that is equal for two failures with the same cause. It is made from the message, without ids and times.
 */
function failureKey(error: unknown): string {
  const { issues } = Object(error) as Partial<InvalidVariablesError>;
  const cause = issues?.map(({ name, kind }) => `${name} ${kind}`).join();
  return (
    cause ?? messageOf(error).replace(/\S+/g, (word) => (/\d/.test(word) && !/^\W*[45]\d\d\W*$/.test(word) ? '' : word))
  );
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

/**
 * Reloads the bound instance's variables on a timer, which never keeps the process alive. It stops when another
 * instance is bound. A failed reload goes to `onError`, and the old values stay.
 * @throws ObjenvError if nothing is bound, or if an option is wrong.
 * @example
 * watchVariables({ every: '5m', onChange: (names) => console.log('Changed:', names) });
 */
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
  const listeners = rebindListeners(environment)?.add(stop);
  const reported = new Set<string>();
  /**
   * `latest` is the resolution after the last tick. The next variable holds the one that `onChange` was last told
   * about.
   */
  let latest = loadedVars(environment).resolution;
  let announced = latest;
  let onChangeState: 'idle' | 'running' | 'late' = 'idle';
  let reloading: ReturnType<typeof sharedReload> | undefined;
  let timer: NodeJS.Timeout | undefined;

  /** Nothing waits for a callback, so one that never settles cannot end the reloads. */
  async function call(callback: () => unknown): Promise<void> {
    try {
      await callback();
    } catch (error) {
      const message = messageOf(maskThrown(error, secretsOf(latest)));
      platform.warn(`A callback of watchVariables() threw: ${message}`, 'ObjenvWarning');
    }
  }

  function reportFailure(error: unknown): void {
    if (reported.has(failureKey(error)) || reported.size >= MAX_FAILURES) return;
    reported.add(failureKey(error));
    if (onError) void call(() => onError(error as Error));
    else platform.warn(`The variables keep their old values. ${messageOf(error)}`, 'ObjenvWarning');
  }

  /** Calls of `onChange` never overlap, so changes wait for the last one to settle. */
  function announceChanges(): void {
    const names = changedNames(announced, latest);
    if (!names.length || onChangeState === 'late') return;
    if (onChangeState === 'running') {
      onChangeState = 'late';
      const message = `${names.join(', ')} changed, but the last onChange of watchVariables() has not finished. It is called again once it has, so check what it waits for.`;
      return platform.warn(message, 'ObjenvWarning');
    }
    announced = latest;
    onChangeState = 'running';
    void call(() => onChange?.(names)).then(() => (onChangeState = 'idle'));
  }

  async function tick(interval: number): Promise<void> {
    const startedAt = Date.now();
    reloading = sharedReload(environment, true);
    const failure = await reloading.changes.then(
      () => undefined,
      (error: unknown) => ({ error }),
    );
    reloading = undefined;
    if (watching.signal.aborted) return;
    const { resolution } = loadedVars(environment);
    // Another caller's reload may have succeeded since the last tick.
    if (!failure || resolution !== latest) reported.clear();
    latest = resolution;
    const wasSlow = failure && Date.now() - startedAt >= SLOW_FAILURE_MS;
    schedule(interval, wasSlow ? SLOW_FAILURE_MS : 0);
    if (failure) reportFailure(failure.error);
    if (!watching.signal.aborted) announceChanges();
  }

  function schedule(interval: number, minimum = 0): void {
    const delay = interval * (1 + JITTER * (2 * Math.random() - 1));
    timer = setTimeout(() => void tick(interval), Math.max(delay, minimum));
    // jsdom's timers are numbers.
    timer.unref?.();
  }

  function stop(): void {
    watching.abort();
    reloading?.abort?.();
    listeners?.delete(stop);
    clearTimeout(timer);
  }

  schedule(pause);
  return { stop, [DISPOSE]: stop } as unknown as Watcher;
}

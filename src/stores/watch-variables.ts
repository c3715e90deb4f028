/// <reference lib="esnext.disposable" preserve="true" />
import type { Choice } from '../environment/choosing/choose';
import { currentEnvironment } from '../environment/instance/bind';
import { loadedOf } from '../environment/instance/replace-vars';
import { checkOptionNames } from '../errors/option-names';
import { codeOf, messageOf, usageError } from '../errors/thrown';
import { DISPOSE, isText } from '../objects/objects';
import { platform } from '../platform';
import { maskThrown } from '../secrets/mask-thrown';
import { handoverIn } from '../sources/handover';
import { secretsOf } from '../variables/held-values';
import type { InvalidVariablesError } from '../variables/invalid-variables-error';
import { duration } from '../variables/types/duration';
import { MAX_DELAY } from './ask-stores';
import { asksStoresAgain } from './fresh-sources';
import { changedNames, originOf, reloadVariables } from './reload-variables';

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

/** Equal for two ticks of one outage, whose messages may differ. */
function failureKey(error: unknown): string {
  const { issues } = Object(error) as Partial<InvalidVariablesError>;
  return `${codeOf(error)} ${issues?.map(({ name }) => name).join()}`;
}

function warnOfUnfollowed(choice: Choice): void {
  const process = choice.surroundings.sources[0]!;
  const stored = handoverIn(process)?.stored.filter((name) => choice.contract.specs.has(name));
  if (!stored?.length || asksStoresAgain(choice)) return;
  platform.warn(
    `watchVariables() cannot follow ${stored.join(', ')}: "objenv run" took them from a store that ${choice.entry.key} does not ask here. Give the class that store, and leave out the option stores: false.`,
    'ObjenvWarning',
  );
}

/** Reloads the bound instance on a timer that never keeps the process alive. */
export function watchVariables(options: WatchOptions): Watcher {
  checkOptionNames('watchVariables', options, ['every', 'onChange', 'onError']);
  const { every, onChange, onError } = options;
  const pause = isText(every) ? duration.parse(every.trim()) : every;
  if (typeof pause !== 'number' || !(pause > 0 && pause * (1 + JITTER) <= MAX_DELAY))
    throw usageError(
      "The every option of watchVariables() must be milliseconds or a duration such as '5m', up to 22 days.",
    );
  if ([onChange, onError].some((callback) => callback !== undefined && typeof callback !== 'function'))
    throw usageError('The onChange and onError options of watchVariables() must be functions.');
  const environment = currentEnvironment<object>();
  warnOfUnfollowed(originOf(environment).choice);
  let seen = loadedOf(environment).evaluation;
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
      const hasRecovered = loadedOf(environment).evaluation !== seen;
      const isNew = timer && (hasRecovered || failureKey(error) !== lastFailure);
      lastFailure = failureKey(error);
      if (isNew && onError) await onError(error as Error);
      else if (isNew) platform.warn(`The variables keep their old values. ${messageOf(error)}`, 'ObjenvWarning');
    }
    const before = seen;
    seen = loadedOf(environment).evaluation;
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
    clearTimeout(timer);
    timer = undefined;
  }

  schedule(pause);
  return { stop, [DISPOSE]: stop } as unknown as Watcher;
}

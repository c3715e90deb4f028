import { didYouMean } from '../base/names';
import { isString } from '../base/objects';
import { checkOptionNames, checkTimeout, usageError } from '../base/thrown';
import { closeClient, setState, sharesClient, type Build, type Resource, type Resources } from './builds';
import { nextToClose } from './closing-order';
import { enclosingClosers } from './enclosing-closers';
import { resourcesError } from './failures';

export interface CloseOptions<Name extends string = string> {
  /** The resources to close. The others stay open. Default: all. */
  readonly only?: readonly Name[] | undefined;
  /** How long each closer, and each build that is under way, may take, in milliseconds. Default: 30,000. */
  readonly timeout?: number | undefined;
}

const DEFAULT_TIMEOUT = 30_000;

/** A resource that is built again whenever it is closed would keep the call from ending. */
const MAX_TURNS = 10;

/** How long a client stays open for a build that has called it. A build that never ends must not keep it open. */
const GRACE = 1000;

/** One call of `closeResources()`. */
class Closing {
  private readonly scope: () => Resources[];
  private readonly only: readonly string[] | undefined;
  private readonly timeout: number;
  /** A call from within a closer leaves that closer's resource to the call that has started it. */
  private readonly callers = enclosingClosers();
  /** The builds that this call answers for. */
  private readonly taken = new Set<Build>();
  private readonly turns = new Map<Resource, number>();
  private readonly waits = new Map<Build, Promise<void>>();

  constructor(scope: () => Resources[], { only, timeout = DEFAULT_TIMEOUT }: CloseOptions) {
    this.scope = scope;
    this.only = only;
    this.timeout = timeout;
  }

  async run(): Promise<void> {
    let timer: ReturnType<typeof setTimeout> | undefined;
    let isPatient = true;
    const grace = new Promise((resolve) => (timer = setTimeout(resolve, GRACE))).then(() => (isPatient = false));
    for (let due = this.dueBuilds(); due.length; due = this.dueBuilds()) {
      const inState = (state: Build['state']): Build[] => due.filter((build) => build.state === state);
      const next = inState('closing').length ? undefined : nextToClose(inState('open'));
      const isNeeded = next && isPatient && inState('building').some(({ uses }) => uses.has(next.resource));
      const waits = [...inState('building'), ...inState('closing')].map((build) => this.waitFor(build));
      if (next && !isNeeded) this.close(next);
      else await Promise.race(isNeeded ? [...waits, grace] : waits);
    }
    clearTimeout(timer);
    const failures = [...this.taken].flatMap(({ resource, failure }) => (failure ? [{ resource, ...failure }] : []));
    for (const [resource, turns] of this.turns) {
      if (this.only || turns < MAX_TURNS || !resource.current) continue;
      const error = new Error('It is built again as soon as it is closed. Stop what calls it first, or pass `only`.');
      failures.push({ resource, error });
    }
    failures.sort((a, b) => b.resource.position - a.resource.position);
    if (failures.length) throw resourcesError('OBJENV_CLOSE_FAILED', 'failed to close', failures);
  }

  private allBuilds(): Build[] {
    return this.scope().flatMap(({ builds }) => [...builds]);
  }

  /** What is left to close or to wait for. With `only`, a resource's next build is its replacement, and stays open. */
  private dueBuilds(): Build[] {
    const builds = this.allBuilds().filter(({ resource }) => !this.callers.includes(resource));
    for (const build of builds) {
      const { resource } = build;
      const turns = this.turns.get(resource) ?? 0;
      const hasTurn = this.only ? this.only.includes(resource.name) && !turns : turns < MAX_TURNS;
      if (this.taken.has(build) || !hasTurn) continue;
      this.taken.add(build);
      if (build.state !== 'closing') this.turns.set(resource, turns + 1);
    }
    return builds.filter((build) => this.taken.has(build));
  }

  /** Of the resources that hold one client, the first with a function closes it. One that only borrows it just lets go. */
  private close(build: Build): void {
    const holders = this.allBuilds().filter((other) => other.state === 'open' && sharesClient(build, other));
    const [builder = build] = holders;
    const closing = holders.find((holder) => holder.resource.close !== true) ?? builder;
    const isOwned = this.taken.has(builder) || this.taken.has(closing);
    for (const holder of holders) if (isOwned ? holder !== closing : this.taken.has(holder)) setState(holder, 'ended');
    if (!isOwned) return;
    this.taken.add(closing);
    void closeClient(closing);
  }

  /** Resolves when a build or its closer ends. At the deadline it is given up, so no later call waits for it again. */
  private waitFor(build: Build): Promise<void> {
    const giveUp = (): void => {
      const what = build.state === 'building' ? 'It was still being built' : 'Its closer had not ended';
      build.failure ??= { error: new Error(`${what} after ${this.timeout} ms.`) };
      setState(build, 'ended');
    };
    const wait =
      this.waits.get(build) ??
      new Promise<void>((resolve) => {
        const timer = setTimeout(giveUp, this.timeout);
        build.listeners.push(() => {
          clearTimeout(timer);
          this.waits.delete(build);
          resolve();
        });
      });
    this.waits.set(build, wait);
    return wait;
  }
}

function checkOnly(only: unknown, known: readonly string[] | undefined): void {
  if (!Array.isArray(only) || !only.every(isString))
    throw usageError("The option only is a list of names, as in { only: ['db'] }.");
  const unknown = known && only.find((name) => !known.includes(name));
  if (unknown !== undefined)
    throw usageError(`The option only names ${unknown}, which is no resource.${didYouMean(unknown, known ?? [])}`);
}

/**
 * Closes what the instances in a scope have built, one at a time. The scope is asked again after each step.
 * @param known The names that `only` may have, if any instance is there to tell.
 */
export async function closeAll(
  scope: () => Resources[],
  options: CloseOptions = {},
  known?: readonly string[],
): Promise<void> {
  checkOptionNames('closeResources', options, ['only', 'timeout']);
  if (options.timeout !== undefined) checkTimeout(options.timeout);
  if (options.only !== undefined) checkOnly(options.only, known);
  await new Closing(scope, options).run();
}

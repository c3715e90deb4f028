// The life of one built client: building, open, closing and ended. It is all plain data, since another copy of the package
// may close what this one has built.
import { ASYNC_DISPOSE, DISPOSE } from '../base/objects';
import { sharedSlot } from '../base/platform/shared-slot';
import type { Closer, ResourceDefinition } from '../classes/class-info';
import { asCloserOf } from './enclosing-closers';

/** The resources of one instance. */
export interface Resources {
  /** The name of the instance's class. */
  readonly className: string;
  readonly list: Resource[];
  /** The builds that have not ended. The open ones are in the order in which they opened. */
  readonly builds: Set<Build>;
  /** The builds whose methods are on the call stack, the outermost first. */
  readonly callStack: Build[];
  /** The caching methods that have been put on the instance. */
  readonly installed: Set<unknown>;
  /** How many builds have started. */
  count: number;
  /** For each closed client, its closer, and the last build that may have got hold of it before that ended. */
  readonly closed: WeakMap<object, { readonly closer: Closer; lastBuild: number }>;
  /** The instance's secrets at this moment, to mask in an error. */
  secrets: () => string[];
  wasBound: boolean;
}

export interface Resource extends ResourceDefinition {
  readonly name: string;
  readonly close: Closer;
  readonly owner: Resources;
  /** Its place in the list of `defineResources`. */
  readonly position: number;
  /** The build that a call returns. Without one, the next call builds. */
  current: Build | undefined;
}

export interface Build {
  readonly resource: Resource;
  /** The resources that its method called, before any `await`. */
  readonly uses: Set<Resource>;
  /** The owner's `count` when it started. */
  readonly number: number;
  state: 'building' | 'open' | 'closing' | 'ended';
  /** What callers get. For an async method, it is the promise. */
  result?: unknown;
  client?: unknown;
  /** Why it did not close. */
  failure?: { readonly error: unknown };
  /** These are called once, when the state next changes. */
  readonly listeners: (() => void)[];
}

const boundSlot = sharedSlot<Set<Resources>>('boundResources');

/** The resources of the instances that were ever bound, for as long as they have something to close. */
export function boundResources(): Set<Resources> {
  return boundSlot.getOrCreate(() => new Set());
}

function track(resources: Resources): void {
  if (resources.wasBound && resources.builds.size) boundResources().add(resources);
  else boundResources().delete(resources);
}

export function markBound(resources: Resources): void {
  resources.wasBound = true;
  track(resources);
}

export function setState(build: Build, state: Build['state']): void {
  const { resource } = build;
  build.state = state;
  resource.owner.builds.delete(build);
  if (state !== 'ended') resource.owner.builds.add(build);
  if ((state === 'closing' || state === 'ended') && resource.current === build) resource.current = undefined;
  track(resource.owner);
  for (const listen of build.listeners.splice(0)) listen();
}

export function startBuild(resource: Resource): Build {
  const build: Build = { resource, uses: new Set(), number: ++resource.owner.count, state: 'building', listeners: [] };
  setState(build, 'building');
  return build;
}

/** Whether two builds hold one object, as when a resource returns another's client. */
export function sharesClient(build: Build, other: Build): boolean {
  return build === other || (other.client === build.client && Object(build.client) === build.client);
}

async function callCloser(closer: Closer, client: unknown): Promise<unknown> {
  if (client === undefined || client === null) return undefined;
  if (closer !== true) return closer(client);
  const disposable = client as Record<symbol, (() => unknown) | undefined>;
  return (disposable[ASYNC_DISPOSE] ?? disposable[DISPOSE])?.call(client);
}

/** Closes an open build's client. It never rejects: the build keeps the failure. */
export async function closeClient(build: Build): Promise<void> {
  const { client, resource } = build;
  setState(build, 'closing');
  const record = { closer: resource.close, lastBuild: Infinity };
  if (Object(client) === client) resource.owner.closed.set(client as object, record);
  try {
    await asCloserOf(resource, () => callCloser(build.resource.close, client));
  } catch (error) {
    build.failure ??= { error };
  }
  record.lastBuild = resource.owner.count;
  setState(build, 'ended');
}

/** Records the client that a method has returned or resolved to. */
export function finishBuild(build: Build, client: unknown): void {
  const wasGivenUp = build.state === 'ended';
  const record = build.resource.owner.closed.get(client as object);
  const usedCloser = record && build.number <= record.lastBuild ? record.closer : undefined;
  build.client = client;
  // `true` may have closed nothing, so a function still gets its turn.
  if (usedCloser && (usedCloser !== true || build.resource.close === true)) return setState(build, 'ended');
  if (!wasGivenUp) return setState(build, 'open');
  if (![...build.resource.owner.builds].some((other) => sharesClient(build, other))) void closeClient(build);
}

// A development server, such as Vite's or Next's, runs the index file again after an edit, in the same process.
import { platform } from '../base/platform';
import type { Script } from '../base/platform/interfaces';
import { sharedSlot } from '../base/platform/shared-slot';
import { messageOf } from '../base/thrown';
import { entriesOf, type RegistryIndex } from '../classes/registry';
import { instanceStates } from '../instance/instances';
import type { Resources } from '../resources/builds';
import { closeAll } from '../resources/closing';

interface Run {
  readonly hash: Script['hash'];
  readonly classes: readonly object[];
  readonly resources: Resources | undefined;
}

/** The last bind of each script. Each bundle has a script of its own, so none closes another's clients. */
const lastRuns = sharedSlot<Map<string, Run>>('lastRuns');

/** The script that has called `entry`, if a development server might run it again. */
export function reloadableScript(entry: (...parameters: never[]) => unknown): Script | undefined {
  if (platform.variables()?.['NODE_ENV'] !== 'development') return undefined;
  const script = platform.scriptOf(entry);
  // A package's helper may bind for several bundles.
  return script && !/node_modules/.test(script.name) ? script : undefined;
}

/** Closes the instance that this script bound before an edit. Code that binds twice on purpose keeps both open. */
export function closeReloaded({ name, hash, isModuleBody }: Script, index: RegistryIndex, instance: object): void {
  const runs = lastRuns.getOrCreate(() => new Map());
  const last = runs.get(name);
  const classes = entriesOf(index).map(({ Class }) => Class);
  runs.set(name, { hash, classes, resources: instanceStates.get(instance)?.resources });
  const replaced = last?.resources;
  if (!replaced) return;
  const isSameCode = hash === last.hash && classes.every((Class) => last.classes.includes(Class));
  if (isSameCode && !isModuleBody) return;
  closeAll(() => [replaced]).catch((error: unknown) => platform.warn(messageOf(error), 'ObjenvWarning'));
}

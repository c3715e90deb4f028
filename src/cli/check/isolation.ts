import { lineage, namedLineage } from '../../classes/class-info';
import type { Entry } from '../../classes/registry';
import { DEFAULT_NAME } from '../../plan/identity';
import type { Resolution } from '../../plan/resolution';
import { sharedFiles } from '../../plan/source-stack';
import { unreadFileHint, unreadFiles, unreadLine, whereToSet } from '../../reporting/unread-files';
import { valuesBehind } from '../../sources/lookup';
import { fold } from '../../util/names';
import type { VariableResult } from '../../variables/evaluate';
import type { App } from '../project/load-app';
import type { ClassResolution } from '../project/plan-app';

function hasNoSource({ resolved, spec, status }: VariableResult): boolean {
  return !resolved && !spec.role && status !== 'inactive';
}

/** A sentence for each .env file that is not read, and that has values which nothing else gives. */
export function unreadLines(resolution: Resolution): string[] {
  const names = resolution.results.filter(hasNoSource).map(({ name }) => name);
  return unreadFiles(
    resolution.plan,
    names.filter((name) => unreadLine(name, resolution)),
  ).flatMap(({ file, reason }) => {
    const there = names.filter((name) => unreadLine(name, resolution)?.file === file);
    return there.length
      ? [`${file.origin} has ${there.join(', ')}, but is not read, since ${reason.replaceAll('\n', ' ')}`]
      : [];
  });
}

/** A variable that does without a value of a farther file. To pass over a shared file is what isolation is for. */
export function unreadFile(result: VariableResult, resolution: ClassResolution): string | undefined {
  const { name, status } = result;
  const line = hasNoSource(result) && (status === 'unset' || status === 'default') && unreadLine(name, resolution);
  return line && !line.isForDevelopment ? `${name} ${unreadFileHint(name, resolution)}` : undefined;
}

/** The topmost of a class and its parents that development does not inherit from. */
function classToIsolate(entry: Entry, { index }: App): string {
  const development = index.environments.get(fold(DEFAULT_NAME.value));
  const inherited = development ? lineage(development.Class) : [];
  const own = namedLineage(entry.Class, entry.key).filter(({ Class }) => !inherited.includes(Class));
  return (development && own[0]?.owner) || entry.key;
}

/** What production or the tests take from a shared file. A class that sets `isolated` to false has made its choice. */
export function notIsolated(resolution: ClassResolution, app: App): string[] {
  const { selectedClass: entry, sources, profile } = resolution.plan;
  const { name } = profile;
  const isForLaptops = !profile.isDeployed && !profile.isForTests;
  if (isForLaptops || 'isolated' in entry.Class) return [];
  return sharedFiles(sources, profile).flatMap(({ origin }) => {
    const taken = resolution.results
      .filter(
        (result) => result.status === 'set' && valuesBehind(result.resolved).some(({ raw }) => raw.origin === origin),
      )
      .map((result) => result.name);
    if (!taken.length) return [];
    return [
      `${entry.key} takes ${taken.join(', ')} from ${origin}, which development reads too. To stop that, add "static isolated = true" to ${classToIsolate(entry, app)}, and give ${name} its values ${whereToSet(taken, resolution.plan)}.`,
    ];
  });
}

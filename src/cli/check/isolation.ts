import { resolve } from 'node:path';
import { lineage, namedLineage } from '../../classes/class-info';
import type { Entry } from '../../classes/registry';
import { developmentFiles, isNoCoincidence } from '../../diagnostics/copies';
import { discoverSources } from '../../plan/discover-sources';
import { isLocalName } from '../../plan/identity';
import { sourcesFor } from '../../plan/plan';
import type { Resolution } from '../../plan/resolution';
import { sharedFiles, type SourceStack } from '../../plan/source-stack';
import { startFolder } from '../../project/locate';
import { unreadFileHint, unreadFiles, unreadLine } from '../../reporting/unread-files';
import { lineBehind } from '../../sources/copies';
import { valuesBehind } from '../../sources/lookup';
import { placeOf } from '../../sources/source';
import { fold } from '../../util/names';
import { attempt } from '../../util/thrown';
import type { VariableResult } from '../../variables/evaluate';
import type { App } from '../project/load-app';
import type { ClassResolution } from '../project/plan-app';

function hasNoSource({ resolved, spec, status }: VariableResult): boolean {
  return !resolved && !spec.role && status !== 'inactive';
}

/** A sentence for each .env file that is not read, and that has values which nothing else gives. */
export function unreadLines(resolution: Resolution): string[] {
  const names = resolution.results.filter(hasNoSource).map(({ name }) => name);
  return unreadFiles(resolution.plan).flatMap(({ file, reason }) => {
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
  return line && !resolution.plan.sources.excludedFiles.includes(line.file)
    ? `${name} ${unreadFileHint(name, resolution)}`
    : undefined;
}

/** The topmost of a class and its parents that development does not inherit from. */
function classToIsolate(entry: Entry, { index }: App): string {
  const development = index.environments.get('DEVELOPMENT');
  const inherited = development ? lineage(development.Class) : [];
  const own = namedLineage(entry.Class, entry.key).filter(({ Class }) => !inherited.includes(Class));
  return (development && own[0]?.owner) || entry.key;
}

/** What production or the tests take from a shared file. A class that sets `isolated` to false has made its choice. */
export function notIsolated(resolution: ClassResolution, app: App): string[] {
  const { selectedClass: entry, sources, identity } = resolution.plan;
  const name = identity.name.value;
  const isForLaptops = isLocalName(name) && !['TEST', 'TESTING', 'CI', 'E2E'].includes(fold(name));
  if (isForLaptops || 'isolated' in entry.Class) return [];
  return sharedFiles(sources, name).flatMap(({ origin }) => {
    const taken = resolution.results
      .filter(
        (result) => result.status === 'set' && valuesBehind(result.resolved).some(({ raw }) => raw.origin === origin),
      )
      .map((result) => result.name);
    if (!taken.length) return [];
    return [
      `${entry.key} takes ${taken.join(', ')} from ${origin}, which development reads too. To stop that, add "static isolated = true" to ${classToIsolate(entry, app)}, and give ${name} its values in the process or in .env.${name}.`,
    ];
  });
}

/** The deployment's secrets, URLs and hosts that are this machine's too. An image has no .env file, so it cannot tell. */
export function copiedIntoDeployment({ plan, results }: ClassResolution): string[] {
  const environment = plan.identity.name.value;
  const sourcesHere = (): SourceStack => sourcesFor(plan, plan.identity, discoverSources(plan.options));
  const sources = plan.isolated && attempt(sourcesHere);
  if (!sources) return [];
  const development = developmentFiles({ ...plan, sources });
  return results.flatMap((result) => {
    if (result.status !== 'set') return [];
    const { text, raw } = result.resolved;
    const value = { name: raw.name, text };
    const line = lineBehind(value, development, sources.process);
    const isRepeated = lineBehind(value, sources.files, sources.process);
    if (!line || isRepeated || !isNoCoincidence(line.name, text.trim(), result)) return [];
    // The file that is being checked is no copy of itself.
    if (resolve(line.origin) === resolve(startFolder, raw.origin)) return [];
    return `${placeOf(raw)}: ${line.name} has the value of ${placeOf(line)}, which is for development. Give ${environment} a value of its own.`;
  });
}

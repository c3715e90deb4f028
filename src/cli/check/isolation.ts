import { isLocalName } from '../../environment/choosing/detect-name';
import { sharedFiles } from '../../environment/choosing/isolate';
import { lineage, namedLineage } from '../../environment/classes/class-info';
import { fold } from '../../names/fold';
import { readingsBehind } from '../../sources/lookup';
import type { Evaluation, Outcome } from '../../variables/evaluate';
import { unreadFileHint, unreadLine } from '../../variables/report';
import type { App } from '../project/load-app';
import type { Target } from '../project/target';

function hasNoSource({ reading, spec, state }: Outcome): boolean {
  return !reading && !spec.role && state !== 'inactive';
}

/** A sentence for each .env file that is not read, and that has values which nothing else gives. */
export function unreadLines(evaluation: Evaluation): string[] {
  const names = evaluation.outcomes.filter(hasNoSource).map(({ name }) => name);
  return (evaluation.unreadFiles?.() ?? []).flatMap(({ file, reason }) => {
    const there = names.filter((name) => unreadLine(name, evaluation)?.file === file);
    return there.length
      ? [`${file.origin} has ${there.join(', ')}, but is not read, since ${reason.replaceAll('\n', ' ')}`]
      : [];
  });
}

/** A variable that does without a value of a farther file. To pass over a shared file is what isolation is for. */
export function unreadFile(outcome: Outcome, { evaluation, surroundings }: Target): string | undefined {
  const { name, state } = outcome;
  const line = hasNoSource(outcome) && (state === 'unset' || state === 'default') && unreadLine(name, evaluation);
  return line && !surroundings.passedOver?.includes(line.file)
    ? `${name} ${unreadFileHint(name, evaluation)}`
    : undefined;
}

/** The topmost of a class and its parents that development does not inherit from. */
function classToIsolate({ entry }: Target, { index }: App): string {
  const development = index.environments.get('DEVELOPMENT');
  const inherited = development ? lineage(development.Class) : [];
  const own = namedLineage(entry.Class, entry.key).filter(({ Class }) => !inherited.includes(Class));
  return (development && own[0]?.owner) || entry.key;
}

/** What production or the tests take from a shared file. A class that sets `isolated` to false has made its choice. */
export function notIsolated(target: Target, app: App): string[] {
  const { entry, surroundings, evaluation } = target;
  const name = surroundings.name.value;
  const isForLaptops = isLocalName(name) && !['TEST', 'TESTING', 'CI', 'E2E'].includes(fold(name));
  if (isForLaptops || 'isolated' in entry.Class) return [];
  return sharedFiles(surroundings).flatMap(({ origin }) => {
    const taken = evaluation.outcomes
      .filter(
        ({ state, reading }) =>
          state === 'set' && readingsBehind(reading!).some(({ definition }) => definition.origin === origin),
      )
      .map((outcome) => outcome.name);
    if (!taken.length) return [];
    return [
      `${entry.key} takes ${taken.join(', ')} from ${origin}, which development reads too. To stop that, add "static isolated = true" to ${classToIsolate(target, app)}, and give ${name} its values in the process or in .env.${name}.`,
    ];
  });
}

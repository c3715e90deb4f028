import { resolve } from 'node:path';
import { isLocalName } from '../../environment/choosing/detect-name';
import { developmentFiles, isolate, sharedFiles } from '../../environment/choosing/isolate';
import { lineage, namedLineage } from '../../environment/classes/class-info';
import { isNoCoincidence } from '../../environment/doubts/copied-values';
import { attempt } from '../../errors/thrown';
import { fold } from '../../names/fold';
import { startFolder } from '../../project/locate';
import { lineBehind } from '../../sources/dotenv/copies';
import { readingsBehind } from '../../sources/lookup';
import { placeOf, type Literal } from '../../sources/source';
import type { Evaluation, Outcome } from '../../variables/evaluate';
import { unreadFileHint, unreadLine } from '../../variables/report';
import type { App } from '../project/load-app';
import { localSurroundings, type Target } from '../project/target';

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

/** The deployment's secrets, URLs and hosts that are this machine's too. An image has no .env file, so it cannot tell. */
export function copiedIntoDeployment({ surroundings, evaluation }: Target, app: App): string[] {
  const environment = surroundings.name.value;
  const here = surroundings.passedOver && attempt(() => isolate(localSurroundings(app, { environment })));
  if (!here) return [];
  const [process, ...own] = here.sources;
  return evaluation.outcomes.flatMap((outcome) => {
    if (outcome.state !== 'set') return [];
    const { text, definition } = outcome.reading!;
    const value: Literal = { kind: 'text', name: definition.name, origin: definition.origin, text };
    const line = lineBehind(value, developmentFiles(here), process!);
    if (!line || lineBehind(value, own, process!) || !isNoCoincidence(line.name, text.trim(), outcome)) return [];
    // The file that is being checked is no copy of itself.
    if (resolve(line.origin) === resolve(startFolder, definition.origin)) return [];
    return `${placeOf(definition)}: ${line.name} has the value of ${placeOf(line)}, which is for development. Give ${environment} a value of its own.`;
  });
}

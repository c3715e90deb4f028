import { dirname, resolve } from 'node:path';
import { isLocalName } from '../../environment/choosing/detect-name';
import { hasOwnFiles } from '../../environment/choosing/isolate';
import { follows } from '../../environment/classes/class-info';
import { fold } from '../../names/fold';
import { disk } from '../../platform';
import { keyFileIn } from '../../sources/dotenv/encrypted';
import { filesIn } from '../../variables/evaluate';
import { printWarning } from '../output/terminal';
import type { App } from '../project/load-app';
import {
  choiceFor,
  localSurroundings,
  NO_MACHINE,
  targetOf,
  targetWithStores,
  type StoreFlags,
  type Target,
} from '../project/target';

/** An isolated deployment shares no value with development, so the secrets in its own files would go unnoticed. */
function isolatedDeployments(app: App, chosen: Target): Target[] {
  return [...app.index.environments.values()].flatMap(({ key, Class }) => {
    if (isLocalName(key) || !follows(Class, 'isolated') || fold(key) === fold(chosen.facts.name.value)) return [];
    const flags = { environment: key };
    const surroundings = localSurroundings(app, flags);
    return hasOwnFiles(surroundings) ? [targetOf(choiceFor(app, flags, NO_MACHINE, surroundings))] : [];
  });
}

/** As on a machine that lacks the key of an encrypted file. */
function warnOfUnreadable({ entry, evaluation }: Target): void {
  const names = evaluation.outcomes.filter(({ refusal }) => refusal?.kind === 'unreadable').map(({ name }) => name);
  if (names.length)
    printWarning(`${entry.key}'s ${names.join(', ')} cannot be read here, and so cannot be searched for.`);
}

/** The environments of one app whose secrets are searched for. */
export async function targetsIn(app: App, flags: StoreFlags): Promise<Target[]> {
  const chosen = await targetWithStores(choiceFor(app, flags), flags);
  const targets = [chosen, ...(flags.environment ? [] : isolatedDeployments(app, chosen))];
  targets.forEach(warnOfUnreadable);
  return targets;
}

export function originsOf({ evaluation }: Target): string[] {
  return [...filesIn(evaluation), ...evaluation.lookup.secretFiles()].map((path) => resolve(path));
}

export function keyFilesOf({ evaluation }: Target): string[] {
  return filesIn(evaluation).flatMap((path) => keyFileIn(dirname(path), disk) ?? []);
}

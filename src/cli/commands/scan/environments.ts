import { dirname, resolve as resolvePath } from 'node:path';
import { fold } from '../../../core/base/names';
import { disk } from '../../../core/base/platform';
import { staticsOf } from '../../../core/classes/class-info';
import { discoverSources } from '../../../core/plan/discover-sources';
import { guardsOf } from '../../../core/plan/plan';
import { profileOf } from '../../../core/plan/profile';
import { filesRead } from '../../../core/plan/resolution';
import { hasOwnFiles } from '../../../core/plan/source-stack';
import { keyFileIn } from '../../../core/sources/dotenv/encrypted';
import type { App } from '../../app/loading/load-app';
import {
  NO_MACHINE,
  optionsFor,
  planApp,
  resolveApp,
  resolveWithStores,
  type ClassResolution,
  type StoreFlags,
} from '../../app/plan-app';
import { printWarning } from '../../terminal/print';

/** An isolated deployment shares no value with development, so the secrets in its own files would go unnoticed. */
function isolatedDeployments(app: App, chosen: ClassResolution): ClassResolution[] {
  return [...app.index.environments.values()].flatMap(({ key, Class }) => {
    const profile = profileOf(key, app.index.environments);
    const { isolated } = guardsOf(profile, staticsOf(Class));
    if (profile.kind !== 'deployed' || !isolated || fold(key) === fold(chosen.plan.profile.name)) return [];
    const flags = { environment: key };
    const found = discoverSources(optionsFor(app, flags));
    return hasOwnFiles(found.findFiles(profile), profile) ? [resolveApp(planApp(app, flags, NO_MACHINE, found))] : [];
  });
}

/** As on a machine that lacks the key of an encrypted file. */
function warnOfUnreadable({ plan, results }: ClassResolution): void {
  const names = results
    .filter((result) => result.status === 'invalid' && result.refusal.kind === 'unreadable')
    .map(({ name }) => name);
  if (names.length)
    printWarning(`${plan.className}'s ${names.join(', ')} cannot be read here, and so cannot be searched for.`);
}

/** The environments of one app whose secrets are searched for. */
export async function resolutionsOf(app: App, flags: StoreFlags): Promise<ClassResolution[]> {
  const chosen = await resolveWithStores(planApp(app, flags), flags);
  const resolutions = [chosen, ...(flags.environment ? [] : isolatedDeployments(app, chosen))];
  resolutions.forEach(warnOfUnreadable);
  return resolutions;
}

export function originsOf(resolution: ClassResolution): string[] {
  return [...filesRead(resolution), ...resolution.inputs.lookup.secretFiles.texts.keys()].map((path) =>
    resolvePath(path),
  );
}

export function keyFilesOf(resolution: ClassResolution): string[] {
  return filesRead(resolution).flatMap((path) => keyFileIn(dirname(path), disk) ?? []);
}

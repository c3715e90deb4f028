// Which environment a .env file says that it is for.
import { fold } from '../base/names';
import type { Source } from '../sources/source';
import type { Plan } from './plan';
import { answersTo, hasProductionsName, profileOf } from './profile';
import { environmentsNamedBy } from './source-stack';

/** Whether a name in a file shows that the file is for another environment than the plan's. */
function isAnothers(name: string, { profile, selectedClass }: Plan): boolean {
  const environments = selectedClass?.registry.environments;
  const named = profileOf(name, environments);
  if (named.kind !== 'deployed') return true;
  // A name that has no class may be a slip, and a variant's server may have its parent's name in its file.
  if (environments) return environments.has(fold(name)) && !answersTo(profile, name);
  return !hasProductionsName(named) || !hasProductionsName(profile);
}

/** Whether a shared file leaves open whose it is. Every server may have NODE_ENV=production, so that line does not tell. */
export function isUnclaimed(file: Source, plan: Plan): boolean {
  const isOfAnyServer = (name: string): boolean => !file.get('APP_ENV') && hasProductionsName(profileOf(name));
  return environmentsNamedBy(file, plan.sources).every((name) => isOfAnyServer(name) || !isAnothers(name, plan));
}

/** The skipped shared files that may be a laptop's, or the server's own. */
export function unclaimedFiles(plan: Plan): Source[] {
  return plan.sources.excludedFiles.filter((file) => isUnclaimed(file, plan));
}

/** The other deployment that a file's APP_ENV names, if it has that line. */
export function otherDeploymentIn(file: Source, plan: Plan): string | undefined {
  const [name] = file.get('APP_ENV') ? environmentsNamedBy(file, plan.sources) : [];
  if (!name || answersTo(plan.profile, name) || !isAnothers(name, plan)) return undefined;
  return profileOf(name, plan.selectedClass?.registry.environments).kind === 'deployed' ? name : undefined;
}

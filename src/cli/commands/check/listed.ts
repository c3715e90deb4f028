// `check --all` judges each deployment that a class lists.
import { isOwnError } from '../../../core/base/thrown';
import { originalOf } from '../../../core/classes/class-info';
import { entriesOf } from '../../../core/classes/registry';
import { profileOf } from '../../../core/plan/profile';
import { failure, warning, type Diagnostic } from '../../../core/plan/resolution';
import type { App } from '../../app/loading/load-app';
import { inspectDeployment } from '../../deployments/deployment';
import { layerReader, type LayerReader } from '../../deployments/layers';
import { hasOwnList, listingsOf, valuesOfListing, type Listing } from '../../deployments/listing';
import { errorText } from '../../terminal/errors';
import { addDiagnostics, emptyVerdict, judgeStart, type CheckFlags, type Verdict } from './verdict';
import { allFindings, type Inspection } from './warnings';

export interface ListedVerdict extends Verdict {
  readonly listing: Listing;
  /** Why its layers could not be read. */
  unreadable?: string;
  readonly notes: string[];
}

async function judgeListing(
  listing: Listing,
  inspection: Inspection,
  flags: CheckFlags,
  read: LayerReader,
): Promise<ListedVerdict> {
  const verdict: ListedVerdict = { ...emptyVerdict(), listing, notes: [] };
  try {
    const values = await valuesOfListing(listing, read);
    addDiagnostics(verdict, values.diagnostics);
    await judgeStart(inspection, flags, verdict, () => inspectDeployment(inspection.app, flags, values, listing));
  } catch (error) {
    if (!isOwnError(error)) throw error;
    return { ...verdict, unreadable: errorText(error) };
  }
  const { resolution, deployment } = verdict;
  const findings = deployment ? allFindings({ ...inspection, resolution, deployment }) : [];
  // An old name still works, and deployments move to a new one in their own time.
  for (const found of findings) {
    if (found.code === 'deprecated') verdict.notes.push(found.message);
    else addDiagnostics(verdict, [found]);
  }
  return verdict;
}

function idleGroups(verdicts: readonly ListedVerdict[]): Diagnostic[] {
  const deployments = verdicts.flatMap(({ deployment }) => deployment ?? []);
  const isUnknown =
    deployments.length < verdicts.length || deployments.some(({ values }) => values.unseen.names.has('OBJENV_GROUPS'));
  const plans = isUnknown ? [] : deployments.map(({ resolution }) => resolution.plan);
  const declared = new Set(plans.flatMap(({ specs }) => [...specs.values()].flatMap(({ groups = [] }) => groups)));
  return [...declared]
    .filter((group) => !plans.some(({ groups }) => groups.includes(group)))
    .map((group) =>
      warning(
        'idle-group',
        `No listed deployment activates the group ${group}, so its variables are not checked. List the one that sets OBJENV_GROUPS=${group}.`,
      ),
    );
}

/** A list is not inherited, so one on a class that is never chosen would be ignored. */
function ignoredLists({ app, catalog }: Inspection): Diagnostic[] {
  const registered = new Set(entriesOf(app.index).map(({ Class }) => Class));
  return catalog.classes
    .filter(({ Class }) => !registered.has(Class) && hasOwnList(originalOf(Class)))
    .map(({ owner }) =>
      failure(
        'ignored-list',
        `static deployments of ${owner} is not inherited, so nothing checks it. Move it to each environment's own class.`,
      ),
    );
}

function unlistedClasses({ index }: App): string[] {
  const { environments } = index;
  const names = [...environments.values()]
    .filter(({ key, Class }) => profileOf(key, environments).kind === 'deployed' && !hasOwnList(Class))
    .map(({ key }) => key);
  return names.length ? [`No deployment of ${names.join(' or ')} was checked. Give each a static deployments.`] : [];
}

export interface Listed {
  readonly verdicts: readonly ListedVerdict[];
  /** What is wrong with the lists as a whole. */
  readonly diagnostics: readonly Diagnostic[];
  readonly notes: readonly string[];
}

export async function judgeListed(inspection: Inspection, flags: CheckFlags): Promise<Listed> {
  const { app } = inspection;
  const [listings, diagnostics] = [listingsOf(app), ignoredLists(inspection)];
  if (!listings.length) return { verdicts: [], diagnostics, notes: [] };
  if (app.isCompiled)
    return {
      verdicts: [],
      diagnostics,
      notes: ['No deployment was checked, since these classes are compiled. Run this in the repository.'],
    };
  const read = layerReader(app.root);
  const verdicts: ListedVerdict[] = [];
  for (const listing of listings) verdicts.push(await judgeListing(listing, inspection, flags, read));
  return { verdicts, diagnostics: [...diagnostics, ...idleGroups(verdicts)], notes: unlistedClasses(app) };
}

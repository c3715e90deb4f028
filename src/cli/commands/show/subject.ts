// Whose values `show` describes: this shell's, or a deployment's.
import { fold } from '../../../core/base/names';
import { usageError } from '../../../core/base/thrown';
import type { App } from '../../app/loading/load-app';
import { planApp, resolveWithStores, type ClassResolution, type StoreFlags } from '../../app/plan-app';
import { inspectDeployment, type Deployment } from '../../deployments/deployment';
import { layerReader } from '../../deployments/layers';
import { listingsOf, valuesOfListing, type Listing } from '../../deployments/listing';
import { valuesOfFlags } from '../../deployments/values';

export interface SubjectFlags extends StoreFlags {
  readonly deployment?: string;
  readonly from?: string[];
  readonly container?: string;
}

export interface Subject {
  readonly app: App;
  readonly resolution: ClassResolution;
  readonly deployment?: Deployment;
  /** Completes the heading. */
  readonly place: string;
}

function listingNamed(wanted: string, app: App, { environment }: SubjectFlags): Listing {
  const all = listingsOf(app).filter((listing) => !environment || fold(listing.environment) === fold(environment));
  const [found, second] = all.filter((listing) => [listing.name, listing.label, listing.environment].includes(wanted));
  if (found && !second) return found;
  if (!all.length)
    throw usageError(
      `No class${environment ? ` of ${environment}` : ''} has a static deployments. Add one, or pass --from.`,
    );
  const problem = second ? `Several classes have a deployment ${wanted}` : `There is no deployment ${wanted}`;
  throw usageError(`${problem}. Name one of these: ${all.map(({ label }) => label).join(', ')}.`);
}

export async function subjectOfFlags(app: App, flags: SubjectFlags): Promise<Subject> {
  if (flags.container !== undefined && !flags.from) throw usageError('--container goes with --from.');
  const listing = flags.deployment === undefined ? undefined : listingNamed(flags.deployment, app, flags);
  const values = listing
    ? await valuesOfListing(listing, layerReader(app.root))
    : flags.from && (await valuesOfFlags(flags.from, flags.container));
  if (!values)
    return {
      app,
      resolution: await resolveWithStores(planApp(app, flags), flags),
      place: 'in this shell. A running process may have other values',
    };
  const deployment = await inspectDeployment(app, listing ? { stores: flags.stores } : flags, values, listing);
  const { resolution } = deployment;
  const place = listing ? `in the deployment ${listing.label}` : 'with these values';
  return { app: { ...app, index: resolution.plan.selectedClass.registry }, resolution, deployment, place };
}

// The values of several environments' deployments, side by side.
import { secretsOf } from '../../../core/reporting/secret-values';
import { byName, differences, type Difference, type Item } from '../../app/describe/description';
import type { App } from '../../app/loading/load-app';
import type { ClassResolution } from '../../app/plan-app';
import { inspectListing, type Deployment } from '../../deployments/deployment';
import { describeDeployment } from '../../deployments/description';
import { layerReader } from '../../deployments/layers';
import { listingsOf } from '../../deployments/listing';

export interface DeployedValues {
  readonly labels: readonly string[];
  readonly found: readonly Difference<Item>[];
}

export async function compareDeployed(
  sides: readonly { app: App; resolution: ClassResolution }[],
  secrets: readonly string[],
): Promise<DeployedValues> {
  const read = layerReader(sides[0]!.app.root);
  const deployments: { app: App; deployment: Deployment }[] = [];
  for (const { app, resolution } of sides)
    for (const listing of listingsOf(app, [resolution.plan.selectedClass]))
      deployments.push({ app, deployment: await inspectListing(app, listing, read) });
  const allSecrets = [...secrets, ...deployments.flatMap(({ deployment }) => secretsOf(deployment.resolution))];
  const described = deployments.map(({ app, deployment }) => describeDeployment(deployment, app, allSecrets));
  // Two values that cannot be seen are not known to be the same, and a lone deployment has nothing to equal.
  const values = described.map(({ values: own, others }, side) =>
    byName<Item>([
      ...Array.from(own.values(), (item) =>
        item.status === 'unknown' || item.isHidden ? { ...item, fingerprint: `${side}` } : item,
      ),
      ...[...others.values()].filter(({ name }) => name !== 'APP_ENV'),
    ]),
  );
  const found =
    values.length === 1
      ? differences([values[0]!, new Map()]).map(({ name, sides: [only] }) => ({ name, sides: [only] }))
      : differences(values);
  return { labels: described.map(({ label }) => label), found };
}

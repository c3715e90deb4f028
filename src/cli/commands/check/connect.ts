import { bind, globals } from '../../../core/instance/bound';
import { instanceStates } from '../../../core/instance/instances';
import { checkAll } from '../../../core/resources/health-checks';

export interface Connections {
  /** The resources whose checks have passed. */
  readonly passed: string[];
  readonly skipped: { name: string; reason: string }[];
}

/** Runs the checks of an instance's resources. It is bound meanwhile, since a check may use the global `objenv`. */
export async function connect(instance: object): Promise<Connections> {
  const resources = instanceStates.get(instance)?.resources;
  const previous = globals.objenv;
  const results = await checkAll(bind(instance), resources).finally(() => (globals.objenv = previous));
  const statuses = new Map(results.map((result) => [result.resource, 'status' in result && result.status]));
  const connections: Connections = { passed: [], skipped: [] };
  for (const resource of resources?.list ?? []) {
    const name = `${resource.name}()`;
    const reason = resource.check ? 'its group is not active, or it gives no client here' : 'it has no check';
    if (statuses.get(resource) === 'passed') connections.passed.push(name);
    else connections.skipped.push({ name, reason });
  }
  return connections;
}

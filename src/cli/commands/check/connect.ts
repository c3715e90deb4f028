import { ObjenvError } from '../../../core/base/errors';
import { codeOf, messageOf } from '../../../core/base/thrown';
import { bind, globals } from '../../../core/instance/bound';
import { instanceStates } from '../../../core/instance/instances';
import { maskThrown } from '../../../core/reporting/redact';
import { closeAll } from '../../../core/resources/closing';
import { checkAll } from '../../../core/resources/health-checks';

export interface Connections {
  /** The resources whose checks have passed. */
  readonly passed: string[];
  readonly skipped: { name: string; reason: string }[];
}

const CLOSE_TIMEOUT_MS = 5000;

/** An error that nobody handles would end the app, so here it fails the check. */
async function withoutStrayErrors<Result>(run: () => Promise<Result>, secrets: readonly string[]): Promise<Result> {
  const strays: unknown[] = [];
  const record = (error: unknown): unknown => strays.push(error);
  process.on('unhandledRejection', record).on('uncaughtException', record);
  try {
    const result = await run();
    await new Promise((resolve) => setImmediate(resolve));
    if (!strays.length) return result;
    const cause = messageOf(maskThrown(strays[0], secrets)) || codeOf(strays[0]);
    throw new ObjenvError(
      'OBJENV_CHECK_FAILED',
      `A resource has left an error unhandled, which would end the app: ${cause}`,
    );
  } finally {
    process.off('unhandledRejection', record).off('uncaughtException', record);
  }
}

/** Runs the checks of an instance's resources, and closes them. It is bound meanwhile, since a check may use `objenv`. */
export async function connect(instance: object): Promise<Connections> {
  const resources = instanceStates.get(instance)?.resources;
  const previous = globals.objenv;
  const results = await withoutStrayErrors(async () => {
    const checked = await checkAll(bind(instance), resources);
    await closeAll(() => (resources ? [resources] : []), { timeout: CLOSE_TIMEOUT_MS });
    return checked;
  }, resources?.secrets() ?? []).finally(() => (globals.objenv = previous));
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

import { isPromise } from '../base/objects';
import { checkOptionNames, checkTimeout, codeOf } from '../base/thrown';
import type { Resource, Resources } from './builds';
import { resourcesError, type ResourceFailure } from './failures';

export interface CheckOptions {
  /** One deadline for all the builds and checks, in milliseconds. Default: 5,000. */
  readonly timeout?: number | undefined;
}

/** What became of one resource's check. A resource is absent if its group is inactive, or its result is null or undefined. */
export type CheckResult = ResourceFailure | { readonly resource: Resource; readonly status: 'passed' | 'absent' };

const DEFAULT_TIMEOUT = 5000;

async function runCheck(instance: object, resource: Resource): Promise<CheckResult> {
  let isBuilt = false;
  try {
    const result = (Reflect.get(instance, resource.name) as () => unknown).call(instance);
    // A query builder has a `then` too, and awaiting it would run a query.
    const client = isPromise(result) ? await result : result;
    if (client === undefined || client === null) return { resource, status: 'absent' };
    isBuilt = true;
    if ((await resource.check?.(client)) === false) throw new Error('Its check returned false.');
    return { resource, status: 'passed' };
  } catch (error) {
    return !isBuilt && codeOf(error) === 'OBJENV_INACTIVE_GROUP' ? { resource, status: 'absent' } : { resource, error };
  }
}

/** Builds each resource that has a check, and runs the checks side by side. Rejects unless each has passed or is absent. */
export async function checkAll(
  instance: object,
  resources: Resources | undefined,
  options: CheckOptions = {},
): Promise<CheckResult[]> {
  checkOptionNames('checkResources', options, ['timeout']);
  const { timeout = DEFAULT_TIMEOUT } = options;
  checkTimeout(timeout);
  let timer: ReturnType<typeof setTimeout> | undefined;
  const deadline = new Promise((resolve) => (timer = setTimeout(resolve, timeout)));
  const late = async (resource: Resource): Promise<ResourceFailure> => {
    await deadline;
    return { resource, error: new Error(`It did not answer within ${timeout} ms.`) };
  };
  const checked = resources?.list.filter(({ check }) => check) ?? [];
  const results = await Promise.all(
    checked.map((resource) => Promise.race([runCheck(instance, resource), late(resource)])),
  );
  clearTimeout(timer);
  const failures = results.filter((result) => 'error' in result);
  if (failures.length) throw resourcesError('OBJENV_CHECK_FAILED', 'failed their checks', failures);
  return results;
}

// Which class a deployment's values choose.
import { fold } from '../../core/base/names';
import { codeOf, messageOf, usageError } from '../../core/base/thrown';
import { entriesOf } from '../../core/classes/registry';
import type { FoundSources } from '../../core/plan/discover-sources';
import { createPlan, subjectOf, type ClassPlan } from '../../core/plan/plan';
import { failure, type Diagnostic } from '../../core/plan/resolution';
import { readControlVariable } from '../../core/sources/control-variables';
import type { App } from '../app/loading/load-app';
import type { SelectionFlags } from '../app/loading/selection';
import { identityFor, NO_MACHINE, planApp } from '../app/plan-app';
import type { Listing } from './listing';
import type { DeploymentValues } from './values';

export interface Choice {
  readonly plan: ClassPlan;
  /** The plan that the deployment will make by itself, if its values name an environment. */
  readonly ownPlan: ClassPlan | undefined;
  readonly problems: Diagnostic[];
}

const UNSEEN_NAME = 'APP_ENV has a value that cannot be seen';

function ownPlanOf(
  app: App,
  flags: SelectionFlags,
  found: FoundSources,
  { unseen }: DeploymentValues,
): ClassPlan | undefined {
  const isSet = (name: string): boolean => !!readControlVariable([found.process], name);
  const isNamed = app.options.name || isSet('APP_ENV') || (isSet('NODE_ENV') && !unseen.names.has('APP_ENV'));
  return isNamed ? planApp(app, { ...flags, environment: undefined }, NO_MACHINE, found) : undefined;
}

function otherEnvironment({ identity, className }: ClassPlan, wanted: string, fix: string): Diagnostic {
  const { origin, value } = identity.name;
  const message = `${origin} chooses ${JSON.stringify(value)}, so the deployment would not run as ${wanted}, but as ${className}. ${fix}`;
  return failure('other-environment', message);
}

/** With --from, the values or -e choose the class. */
export function choiceOfFlags(app: App, flags: SelectionFlags, found: FoundSources, values: DeploymentValues): Choice {
  const ownPlan = ownPlanOf(app, flags, found, values);
  const plan = flags.environment === undefined ? ownPlan : planApp(app, flags, NO_MACHINE, found);
  if (!plan) {
    const cause = values.unseen.names.has('APP_ENV') ? UNSEEN_NAME : 'The values set neither APP_ENV nor NODE_ENV';
    throw usageError(`${cause}. Say which environment they are for, as in -e production.`);
  }
  const { identity, profile, className } = plan;
  const problems: Diagnostic[] = [];
  if (ownPlan && fold(ownPlan.identity.name.value) !== fold(identity.name.value))
    problems.push(otherEnvironment(ownPlan, identity.name.value, 'Set APP_ENV there, or change -e.'));
  if (plan === ownPlan && values.isWorkload && profile.kind !== 'deployed') {
    const message = `${identity.name.origin} chooses ${className}, which is not deployed, so it has none of a deployment's guards. Set APP_ENV there, or pass -e ${profile.name} if this is meant.`;
    problems.push(failure('other-environment', message));
  }
  return { plan, ownPlan, problems };
}

/** A listed deployment is judged as its class, and its values must choose that class. */
export function choiceOfListing(
  app: App,
  { entry, environment }: Listing,
  found: FoundSources,
  values: DeploymentValues,
): Choice {
  const own = entriesOf(app.index).find(({ level, key }) => level === entry.level && key === entry.key) ?? entry;
  const fix = `Set APP_ENV=${environment} there, or add APP_ENV to setElsewhere.`;
  let ownPlan: ClassPlan | undefined;
  let problem: Diagnostic | undefined;
  try {
    ownPlan = ownPlanOf(app, {}, found, values);
  } catch (error) {
    if (codeOf(error) !== 'OBJENV_ENVIRONMENT_MISSING') throw error;
    problem = failure('no-class', `${messageOf(error).split('\n')[0]} ${fix}`);
  }
  if (ownPlan?.selectedClass.Class === own.Class) return { plan: ownPlan, ownPlan, problems: [] };
  // The machine chooses a host's class, so its environment is all that the values can name.
  const isHosts = own.level !== 'environments' && fold(ownPlan?.profile.name ?? '') === fold(environment);
  const cause = values.unseen.names.has('APP_ENV') ? UNSEEN_NAME : 'Nothing names the environment';
  problem ??= ownPlan
    ? otherEnvironment(ownPlan, own.key, fix)
    : failure('other-environment', `${cause}, so it may not run as ${own.key}. ${fix}`);
  const options = { ...app.options, name: environment };
  const identity = identityFor(app, { environment }, NO_MACHINE, found);
  const plan = createPlan(options, identity, subjectOf({ ...own, registry: app.index }), found);
  return { plan, ownPlan: isHosts ? ownPlan : undefined, problems: isHosts ? [] : [problem] };
}

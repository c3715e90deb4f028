// A deployment as plain data, from which `diff` and `diff --base` draw.
import { errorsOf } from '../../core/plan/resolution';
import { redactor } from '../../core/reporting/redact';
import { secretsOf, shownValue } from '../../core/reporting/secret-values';
import { MASK } from '../../core/secrets/credentials';
import { allKeyNames } from '../../core/sources/keys';
import { textIn } from '../../core/sources/source';
import { isFailed, type VariableResult } from '../../core/variables/evaluate';
import { byName, type Item, type Items } from '../app/describe/description';
import { fingerprintOf } from '../app/describe/fingerprints';
import type { App } from '../app/loading/load-app';
import { toJson } from '../terminal/print';
import type { Deployment } from './deployment';
import { unreadNames } from './unread-names';

export interface DeployedValue extends Item {
  readonly status: VariableResult['status'];
  /** The value is a secret, or cannot be seen. */
  readonly isHidden: boolean;
  /** The deployment sets it, so no default counts. */
  readonly isGiven: boolean;
  /** It is required, and only a secret store can give it. */
  readonly isStored: boolean;
}

export interface DeploymentDescription {
  /** As in `production/web`. */
  readonly label: string;
  /** What each declared variable comes to. */
  readonly values: Items<DeployedValue>;
  /** The other names that it sets, and the objects that it takes unseen names from. No value is shown. */
  readonly others: Items;
  readonly unread: readonly string[];
  readonly setElsewhere: readonly string[];
  /** What stops it, apart from its variables. */
  readonly problems: readonly string[];
}

const NOT_SEEN = '(not seen)';

/** @param otherSecrets What another environment or revision takes for secrets. */
export function describeDeployment(
  deployment: Deployment,
  app: App,
  otherSecrets: readonly string[],
): DeploymentDescription {
  const { resolution, listing, skipped, values: given } = deployment;
  const { plan, results } = resolution;
  const redact = redactor([...otherSecrets, ...secretsOf(resolution)]);
  const item = (name: string, text: string, ...identity: unknown[]): Item => {
    return { name, label: name, owner: undefined, text, fingerprint: fingerprintOf(identity) };
  };
  /** A chart may make a Secret's values at random, so they are compared by key. */
  const identityOf = (name: string): unknown =>
    given.unseen.names.get(name) ??
    (plan.found.process.get(name)?.kind === 'secret' || textIn(plan.found.process, name));

  const declared = results.filter(({ spec }) => spec.role !== 'ignored');
  const values = declared.map((result): DeployedValue => {
    const { name, status, value, resolved } = result;
    const keys = allKeyNames(plan.keysOf(name)).map(identityOf).filter(Boolean);
    if (skipped.has(name) && (keys.length || status !== 'unset')) {
      const isGiven = keys.length > 0;
      const unseen = item(name, NOT_SEEN, keys, !isGiven && value);
      return { ...unseen, status: 'unknown', isHidden: true, isGiven, isStored: !isGiven && status === 'unknown' };
    }
    const shown = shownValue(result, redact);
    const text = status === 'set' || status === 'default' ? (shown === MASK ? MASK : toJson(shown)) : `(${status})`;
    const identity = resolved?.raw.kind === 'secret' ? [status] : [value, isFailed(result) && [status, resolved?.text]];
    return {
      ...item(name, status === 'default' ? `${text} (default)` : text, ...identity),
      status,
      isHidden: shown === MASK,
      isGiven: status === 'set',
      isStored: false,
    };
  });
  const keys = new Set(declared.flatMap(({ name }) => allKeyNames(plan.keysOf(name))));
  const names = [...plan.found.process.names(), ...given.unseen.names.keys()].filter((name) => {
    const raw = given.sources.find((source) => source.get(name))?.get(name);
    const isServiceLink = given.platformNames.has(name) && /_SERVICE_|_PORT/.test(name);
    return !keys.has(name) && !isServiceLink && !(raw?.kind === 'assignment' && raw.isContinuation);
  });
  const problems = [...deployment.problems, ...errorsOf(given), ...errorsOf(resolution)];
  return {
    label: listing?.label ?? plan.profile.name,
    values: byName(values),
    others: byName([
      ...names.map((name) => item(name, 'set', identityOf(name))),
      ...given.unseen.prefixes.map(({ object, prefix }) => item(object, NOT_SEEN, prefix)),
    ]),
    unread: unreadNames(deployment, app),
    setElsewhere: listing?.setElsewhere ?? [],
    problems: problems.map(({ message }) => redact(message.split('\n').at(-1)!)),
  };
}

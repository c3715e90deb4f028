// Reads `static deployments`.
import { didYouMean } from '../../core/base/names';
import { isObject, isString } from '../../core/base/objects';
import { isOwnError, messageOf, usageError } from '../../core/base/thrown';
import type { Deployments } from '../../core/classes/deployments';
import { entriesOf, type Entry } from '../../core/classes/registry';
import { profileOf } from '../../core/plan/profile';
import { objectSource } from '../../core/sources/source';
import type { App } from '../app/loading/load-app';
import { environmentKeyOf } from '../app/members';
import type { Input } from './formats/input';
import { nothingUnseen } from './formats/layer';
import type { LayerName, LayerReader } from './layers';
import { deploymentValues, type DeploymentValues } from './values';

/** One deployment in a class's list. */
export interface Listing {
  readonly entry: Entry;
  /** The name of the environment that it must run as. */
  readonly environment: string;
  readonly name: string;
  /** As in `production/web`. */
  readonly label: string;
  readonly from: readonly LayerName[];
  readonly container: string | undefined;
  readonly setElsewhere: readonly string[];
}

const isLayer = (layer: unknown): boolean =>
  isObject(layer)
    ? isString(layer.run) && Object.keys(layer).length === 1
    : isString(layer) && !/^-(?:#|$)/.test(layer);
const isListOf = (test: (item: unknown) => boolean) => (list: unknown) => Array.isArray(list) && list.every(test);

const FIELDS: Readonly<Record<string, readonly [(value: unknown) => boolean, string]>> = {
  from: [isListOf(isLayer), "a list of files and commands, as in ['Dockerfile', { run: 'helm template .' }]"],
  container: [isString, 'a name'],
  setElsewhere: [isListOf(isString), 'a list of names'],
};

/** JavaScript has no compiler to catch a misspelt field, which would leave a layer out. */
function checkShape(list: unknown, key: string): asserts list is Deployments {
  const refuse = (problem: string): never => {
    throw usageError(`static deployments of ${key} ${problem}`);
  };
  if (!isObject(list) || !Object.values(list).every(isObject))
    return refuse("must have an object for each deployment, as in { web: { from: ['fly.toml#env'] } }.");
  for (const [name, fields] of Object.entries(list as Record<string, object>)) {
    for (const [field, value] of Object.entries(fields)) {
      const [fits, expected] = Object.hasOwn(FIELDS, field)
        ? FIELDS[field]!
        : refuse(`has no field ${field}, in ${name}.${didYouMean(field, Object.keys(FIELDS))}`);
      if (value !== undefined && !fits(value)) refuse(`needs ${expected} as ${field} of ${name}.`);
    }
  }
}

export function hasOwnList(Class: object): boolean {
  return Object.hasOwn(Class, 'deployments') && Reflect.get(Class, 'deployments') !== undefined;
}

/** The deployments of one class, or of all. */
export function listingsOf({ index }: App, entries: readonly Entry[] = entriesOf(index)): Listing[] {
  return entries
    .filter(({ Class }) => hasOwnList(Class))
    .flatMap((entry) => {
      const list: unknown = Reflect.get(entry.Class, 'deployments');
      checkShape(list, entry.key);
      const environment = profileOf(environmentKeyOf(entry, index), index.environments).name;
      return Object.entries(list).map(([name, { from = [], container, setElsewhere = [] }]) => {
        const label = `${entry.level === 'environments' ? environment : entry.key}/${name}`;
        return { entry, environment, name, label, from, container, setElsewhere };
      });
    });
}

/** A layer that cannot be read is never taken as empty. */
export async function valuesOfListing(listing: Listing, read: LayerReader): Promise<DeploymentValues> {
  const { label, environment, from, container, setElsewhere } = listing;
  const unseen = nothingUnseen();
  for (const name of setElsewhere) if (name !== 'APP_ENV') unseen.names.set(name, { reason: 'it is set elsewhere' });
  const source = objectSource(setElsewhere.includes('APP_ENV') ? { APP_ENV: environment } : {}, 'setElsewhere');
  try {
    const inputs: Input[][] = [];
    for (const layer of from) inputs.push(await read(layer));
    return deploymentValues(inputs.flat(), { wanted: container, option: 'container' }, { source, unseen });
  } catch (error) {
    throw isOwnError(error) ? usageError(`The deployment ${label} cannot be read. ${messageOf(error)}`) : error;
  }
}

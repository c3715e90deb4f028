// `objenv diff staging production`: what differs between environments.
import { isDeepStrictEqual } from 'node:util';
import { isDefined } from '../../../core/base/objects';
import { usageError } from '../../../core/base/thrown';
import type { ClassPlan } from '../../../core/plan/plan';
import { redactor } from '../../../core/reporting/redact';
import { knownSecrets } from '../../../core/reporting/secret-values';
import { MASK, type Redact } from '../../../core/secrets/credentials';
import { storesOf } from '../../../features/stores/load-stores';
import { describeClass } from '../../app/describe/class';
import { createDescriber } from '../../app/describe/describer';
import {
  byName,
  compareDescriptions,
  type Comparison,
  type Description,
  type Difference,
  type Item,
  type Items,
  type SettingItem,
} from '../../app/describe/description';
import { plainItem } from '../../app/describe/rules';
import { loadApp, type App } from '../../app/loading/load-app';
import { contained } from '../../app/loading/user-code';
import { catalogClasses } from '../../app/members';
import { NO_MACHINE, planApp, resolveApp, type ClassResolution } from '../../app/plan-app';
import { callSettings, type SettingValue } from '../../app/setting-values';
import { print, printJson } from '../../terminal/print';
import { markdownTable, table, type Row } from '../../terminal/table';
import { compareDeployed } from './deployed-values';
import type { DiffFlags, Format } from './flags';

const TITLES: Record<keyof Comparison, string> = {
  rules: 'Rule',
  settings: 'Setting',
  variables: 'Variable',
  statics: 'Static',
};

/** A setting with the result of calling it, if it was called. */
type ShownItem = Item & { readonly result?: SettingValue | undefined };

/** Where settings were called, their results are compared in place of their sources. Two failures never count as equal. */
function withResults(
  sides: readonly Items<SettingItem>[],
  results: readonly ReadonlyMap<string, SettingValue>[],
): Items<SettingItem & ShownItem>[] {
  return sides.map((settings, side) =>
    byName(
      Array.from(settings.values(), (item) => {
        const all = results.map((values) => values.get(item.name));
        const result = all[side];
        if (all.every((other) => !other || other.status === 'skipped')) return item;
        const first = all.findIndex(
          (other) => other?.status === 'returned' && isDeepStrictEqual(other.raw, result?.raw),
        );
        return {
          ...item,
          result,
          fingerprint: result?.status === 'returned' ? `as side ${first}` : `failed on side ${side}`,
        };
      }),
    ),
  );
}

/** What only one side marks as secret is as secret on the others. A private helper that some side lacks is left out. */
function shownSettings(found: readonly Difference<SettingItem & ShownItem>[]): Difference<ShownItem>[] {
  return found
    .filter(({ sides }) => sides.some((item) => item?.isPublic) || sides.every(isDefined))
    .map(({ name, sides }) => {
      if (!sides.some((item) => item?.isSecret)) return { name, sides };
      const masked = (result?: SettingValue): SettingValue | undefined =>
        result?.status === 'returned' ? { ...result, text: MASK } : result;
      return { name, sides: sides.map((item) => item && { ...item, text: MASK, result: masked(item.result) }) };
    });
}

/** The rules, with the names of the stores in place of the source of `secretStores`. This runs the app's code. */
async function withStoreNames(rules: Items, plan: ClassPlan, redact: Redact): Promise<Items> {
  const stores = await contained(() => storesOf(plan)).catch(() => undefined);
  if (!stores) return rules;
  const text = redact(stores.map(({ name }) => name).join(', ')) || 'none';
  return new Map(rules).set('secretStores', plainItem('secretStores', text, rules.get('secretStores')?.owner));
}

function descriptionOf({ sides }: Difference<Item>): string | undefined {
  return sides.find((item) => item?.description)?.description;
}

function rowOf(difference: Difference<ShownItem>): Row {
  const { sides } = difference;
  return [
    { text: sides.find(isDefined)!.label, note: descriptionOf(difference) },
    ...sides.map((item) =>
      item ? { text: item.result?.text ?? item.text, note: item.owner && `(${item.owner})` } : { text: '-' },
    ),
  ];
}

function asJson(difference: Difference<ShownItem>): object {
  const sides = difference.sides.map((item) =>
    item ? { class: item.owner, source: item.text, status: item.result?.status, value: item.result?.text } : null,
  );
  return { name: difference.name, description: descriptionOf(difference), sides };
}

export async function diffEnvironments(names: readonly string[], flags: DiffFlags, format: Format): Promise<number> {
  if (names.length < 2)
    throw usageError(
      'Name at least two environments, as in "objenv diff staging production", or a revision, as in "objenv diff --base main".',
    );
  const loaded: { app: App; resolution: ClassResolution }[] = [];
  for (const environment of names) {
    const app = await loadApp({ ...flags, environment });
    loaded.push({ app, resolution: resolveApp(planApp(app, { ...flags, environment }, NO_MACHINE)) });
  }
  const secrets = knownSecrets(...loaded.map(({ resolution }) => resolution));
  const redact = redactor(secrets);
  const sides: Description[] = [];
  const results: Map<string, SettingValue>[] = [];
  for (const { app, resolution } of loaded) {
    const catalog = catalogClasses(app, { locatesAll: true });
    const description = describeClass(resolution.plan, createDescriber(app, catalog, redact));
    // Only a schema's description is shown, since its type has no words of its own.
    const variables = byName(
      Array.from(description.variables.values(), (item) =>
        resolution.plan.specs.get(item.name)?.type.schema ? item : { ...item, description: undefined },
      ),
    );
    sides.push({
      ...description,
      variables,
      ...(flags.values && { rules: await withStoreNames(description.rules, resolution.plan, redact) }),
    });
    if (flags.values) results.push(await callSettings(resolution, catalog, flags.timeout, secrets));
  }
  const called = withResults(
    sides.map((side) => side.settings),
    results,
  );
  const comparison = compareDescriptions(sides.map((side, index) => ({ ...side, settings: called[index]! })));
  const parts: Record<keyof Comparison, readonly Difference<ShownItem>[]> = {
    rules: comparison.rules,
    settings: shownSettings(comparison.settings),
    variables: comparison.variables,
    // Each environment has a name of its own, so that is no news.
    statics: comparison.statics.filter(({ name }) => name !== 'context'),
  };
  const deployed = await compareDeployed(loaded, secrets);
  const isCompared = (name: string): boolean =>
    parts.settings.some((row) => row.name === name) || (results[0]?.get(name)?.status ?? 'skipped') !== 'skipped';
  // The class's own name differs too.
  const unsure = [...sides[0]!.settings.values()].filter(
    ({ name, calls }) => (calls.includes('context') || calls.includes('constructor')) && !isCompared(name),
  );
  const unsureRules = [...sides[0]!.rules.values()].filter(
    ({ name, readsContext }) => readsContext && !parts.rules.some((row) => row.name === name),
  );
  const plans = loaded.map(({ resolution }) => resolution.plan);

  if (format === 'json') {
    printJson({
      environments: plans.map(({ profile, className }) => ({ name: profile.name, class: className })),
      ...Object.fromEntries(Object.entries(parts).map(([part, found]) => [part, found.map(asJson)])),
      notCompared: [...unsure, ...unsureRules].map(({ name }) => name),
      ...(deployed.labels.length && { deployments: deployed.labels, deployed: deployed.found.map(asJson) }),
    });
    return 0;
  }
  const classes = plans.map(({ selectedClass }) => selectedClass.key);
  const draw = format === 'markdown' ? markdownTable : table;
  const tables = Object.entries(parts).flatMap(([part, found]) =>
    found.length ? [draw([TITLES[part as keyof Comparison], ...classes], found.map(rowOf))] : [],
  );
  if (deployed.found.length) tables.push(draw(['Deployed value', ...deployed.labels], deployed.found.map(rowOf)));
  print(tables.join('\n\n') || `No differences between ${classes.join(' and ')}.`);
  const labels = (items: readonly Item[]): string => items.map(({ label }) => label).join(', ');
  if (unsure.length)
    print(
      flags.values
        ? `\nThese read the context and were not called, so they may differ:\n${labels(unsure)}`
        : `\nThese read the context, so add --values to compare them:\n${labels(unsure)}\n` +
            'That flag constructs the classes, and calls every other setting too,\nif it takes no arguments and returns a value.',
    );
  if (unsureRules.length) print(`\nThese rules read the context, so they may differ:\n${labels(unsureRules)}`);
  return 0;
}

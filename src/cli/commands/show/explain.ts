// `objenv show NAME`: why one setting or variable has its value.
import type { Resolution } from '../../../core/plan/resolution';
import { MASK, type Redact } from '../../../core/secrets/credentials';
import { isMasked } from '../../../core/secrets/secrecy';
import { isFromStore } from '../../../core/sources/source';
import { candidatesFor, originText, type VariableState } from '../../../features/node/variable-state';
import type { Definition, Description, Items, SettingItem, VariableItem } from '../../app/describe/description';
import { isSafeToPrint } from '../../app/display';
import type { SettingValue } from '../../app/setting-values';
import { paint, toJson } from '../../terminal/print';

/** An environment's description, with what its variables and called settings give on this machine. */
export interface Inspected {
  readonly description: Description;
  readonly resolution: Resolution;
  readonly states: ReadonlyMap<string, VariableState>;
  readonly values: ReadonlyMap<string, SettingValue> | undefined;
  readonly redact: Redact;
}

/** The fields that `--json` adds for a name, and the same as lines of text. */
export interface Explanation {
  readonly fields: object;
  readonly lines: readonly string[];
}

export function valueText({ status, value }: VariableState): string {
  if (status !== 'set' && status !== 'default') return `(${status})`;
  return value === MASK ? MASK : toJson(value);
}

function heading({ owner, place }: Definition): string {
  return `${owner}${place ? `  ${paint('dim', place)}` : ''}`;
}

/** The variables that a setting reads, also by way of the settings that it calls. */
function allReads(setting: SettingItem, settings: Items<SettingItem>): Set<string> {
  const reached = new Set([setting]);
  for (const { calls } of reached) for (const name of calls) if (settings.has(name)) reached.add(settings.get(name)!);
  return new Set([...reached].flatMap(({ reads }) => reads));
}

export function explainSetting(setting: SettingItem, { description, states, values }: Inspected): Explanation {
  const stateOfRead = (name: string): string => {
    const state = states.get(name);
    return state
      ? `${name} = ${valueText(state)}${state.source ? ` (${state.source})` : ''}`
      : `${name} (not declared)`;
  };
  const called = setting.calls.flatMap((name) => description.settings.get(name) ?? []);
  const effective = allReads(setting, description.settings);
  const indirect = [...effective].filter((name) => !setting.reads.includes(name));
  const value =
    values?.get(setting.name)?.text ??
    (values && 'not called, since it is a resource, an action or not public, or takes arguments');
  const lines = [
    paint('bold', setting.label) + (setting.isResource ? ' (resource)' : '') + (value ? `: ${value}` : ''),
    ...setting.definitions.flatMap((definition, index) => [
      `  ${heading(definition)}  ${index === 0 ? paint('green', 'wins') : definition.isHidden ? 'overridden' : 'called through super'}`,
      `    ${definition.text}`,
      ...definition.reads.map(
        (name) =>
          `    reads ${stateOfRead(name)}${definition.isHidden && !effective.has(name) ? ', which has no effect on this setting here' : ''}`,
      ),
    ]),
    ...(called.length ? [`  It calls ${called.map(({ label }) => label).join(', ')}.`] : []),
    ...indirect.map((name) => `    reads ${stateOfRead(name)}`),
  ];
  const definitions = setting.definitions.map(({ owner, place, text, reads, isHidden }) => ({
    class: owner,
    place,
    source: text,
    hidden: isHidden,
    reads: reads.map((name) => ({ name, value: states.get(name)?.value, source: states.get(name)?.source })),
  }));
  return { fields: { definitions, calls: called.map(({ name }) => name) }, lines };
}

export function explainVariable(
  variable: VariableItem,
  { description, resolution, states, redact }: Inspected,
): Explanation {
  const { name } = variable;
  const state = states.get(name)!;
  const result = resolution.results.find((other) => other.name === name)!;
  const sources = candidatesFor(result, resolution).map((candidate) => {
    const { key, raw } = candidate;
    const isHidden =
      raw.kind === 'mounted' ||
      key.role === 'file' ||
      isMasked(result) ||
      !isSafeToPrint(result.spec, raw.text) ||
      isMasked({ ...result, value: undefined, resolved: { text: raw.text, isSecret: isFromStore(raw) } });
    const source = originText(candidate);
    return {
      source,
      text: isHidden ? MASK : redact(raw.text),
      wins: !!result.resolved && source === originText(result.resolved),
    };
  });
  const settings = [...description.settings.values()].filter((setting) =>
    allReads(setting, description.settings).has(name),
  );
  const rules = [...description.rules.values()].filter(({ reads }) => reads?.includes(name));
  const readers = [
    ...settings.map(({ label }) => label),
    ...rules.map(({ label }) => `the rule ${JSON.stringify(label)}`),
  ];
  const isRead = !['inactive', 'ignored'].includes(state.status);
  const lines = [
    `${paint('bold', name)}: ${valueText(state)}${state.source ? ` (${state.source})` : ''}`,
    ...(variable.description ? [`  ${variable.description}`] : []),
    sources.length ? '  Sources, strongest first' : isRead ? '  No source has it.' : '  Its sources are not read.',
    ...sources.map(
      ({ source, text, wins }) =>
        `    ${source}  ${text === MASK ? MASK : toJson(text)}${wins ? `  ${paint('green', 'wins')}` : ''}`,
    ),
    ...(state.passedOver ? [`    ${state.passedOver} is not read.`] : []),
    '  Declared in',
    ...variable.definitions.flatMap((definition) => [`    ${heading(definition)}`, `      ${definition.text}`]),
    readers.length ? `  Read by ${readers.join(', ')}.` : '  No setting or rule reads it.',
  ];
  const definitions = variable.definitions.map(({ owner, place, text }) => ({
    class: owner,
    place,
    declaration: text,
  }));
  const readBy = { settings: settings.map((setting) => setting.name), rules: rules.map((rule) => rule.name) };
  return { fields: { sources, definitions, readBy }, lines };
}

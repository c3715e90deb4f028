import type { Command } from 'commander';
import { wouldStart, type Resolution } from '../../plan/resolution';
import { knownSecrets, shownValue } from '../../reporting/held-values';
import { redactor } from '../../reporting/redact';
import { unreadLine } from '../../reporting/unread-files';
import { MASK, type Redact } from '../../secrets/secrecy';
import { labelOfKey } from '../../sources/keys';
import type { KeyedValue } from '../../sources/lookup';
import { placeOf } from '../../sources/source';
import type { VariableResult } from '../../variables/evaluate';
import { unreadLines } from '../check/isolation';
import { declarationText, settingLabel, sourceText } from '../classes/display';
import { catalogClasses, variableOwners, variableParts } from '../classes/members';
import { ownerName } from '../classes/rules';
import { callSettings, UNCALLED_WHEN_COMPILED } from '../classes/setting-values';
import { defineCommand, exitingWith, SELECTION } from '../define-command';
import { table } from '../output/table';
import { paint, print, printJson, printWarning, toJson } from '../output/terminal';
import { enterRunnableProject } from '../project/compiled';
import { loadApp } from '../project/load-app';
import { planApp, resolveWithStores, type StoreFlags } from '../project/plan-app';

interface ShowFlags extends StoreFlags {
  readonly json?: boolean;
  readonly values?: boolean;
  readonly timeout: number;
}

function originText({ key, raw }: KeyedValue): string {
  if (raw.kind === 'mounted') return `secret file ${raw.origin}`;
  const label = labelOfKey(key);
  return label ? `${label} ${key.name} in ${placeOf(raw)}` : placeOf(raw);
}

function describeVariable(
  result: VariableResult,
  resolution: Resolution,
  redact: Redact,
  owner: string | undefined,
): { value: unknown; source: string | null; shadows: string[]; passedOver: string | undefined } {
  const { lookup } = resolution.inputs;
  const { name, status, resolved } = result;
  const rawValuesOf =
    status === 'inactive' || result.spec.role === 'ignored' ? [] : lookup.candidatesOf(name).map(originText);
  const deciding = resolved ? originText(resolved) : status === 'invalid' ? rawValuesOf[0] : undefined;
  const isBlank = resolved && status !== 'set' && !resolved.text.trim();
  const fallback = result.spec.fallback?.isFromSubclass ? `default of ${owner}` : 'default';
  const sources = [status === 'default' && fallback, isBlank ? `blank in ${deciding}` : deciding].filter(Boolean);
  return {
    value: shownValue(result, redact) ?? null,
    source: sources.join(', ') || null,
    shadows: deciding ? rawValuesOf.slice(rawValuesOf.indexOf(deciding) + 1) : [],
    passedOver: resolved || result.spec.role ? undefined : unreadLine(name, resolution)?.place,
  };
}

function valueText(value: unknown): string {
  return value === MASK ? MASK : toJson(value);
}

async function show(flags: ShowFlags): Promise<number> {
  const app = await loadApp(flags, enterRunnableProject(flags.dir));
  const resolution = await resolveWithStores(planApp(app, flags), flags);
  const { selectedClass: entry, identity } = resolution.plan;
  const catalog = catalogClasses(app);
  const secrets = knownSecrets(resolution);
  const redact = redactor(secrets);
  const values = flags.values ? await callSettings(resolution, catalog, flags.timeout, secrets) : undefined;
  const owners = variableOwners(entry);

  const members = catalog.membersOf(entry).filter((member) => member.isPublic);
  const settings = members.map((member) => {
    const result = values?.get(member.name);
    return {
      name: member.name,
      class: member.owner,
      source: sourceText(member, redact),
      description: member.description,
      resource: member.isResource || undefined,
      status: result?.status,
      value: result?.text,
    };
  });
  const variables = resolution.results.map((result) => {
    const { name, spec, status } = result;
    return {
      name,
      class: owners.get(name),
      declaration: declarationText(name, spec),
      description: spec.description,
      status: spec.role === 'ignored' ? 'ignored' : status,
      ...describeVariable(result, resolution, redact, owners.get(name)),
    };
  });

  const rules = resolution.ruleResults.map(({ sentence, Class, status }) => ({
    name: sentence,
    class: ownerName(entry, Class),
    status,
  }));

  if (values && catalog.isCompiled) printWarning(UNCALLED_WHEN_COMPILED);
  if (flags.json) {
    printJson({ environment: identity.name.value, class: entry.key, settings, variables, rules });
    return 0;
  }
  print(`${paint('bold', entry.key)} (environment ${identity.name.value})`);
  const settingRows = settings.map((setting, index) => [
    {
      text: settingLabel(members[index]!),
      note: [setting.resource && '(resource)', setting.description].filter(Boolean).join(' '),
    },
    { text: setting.value ?? setting.source },
    { text: setting.class },
  ]);
  if (settings.length) print(`\n${table(['Setting', values ? 'Value' : 'Source', 'Defined in'], settingRows)}`);
  const parts = variableParts(entry);
  const variableRows = variables.map(({ name, status, value, source, shadows, passedOver }) => [
    { text: name, note: parts.has(name) ? `(${parts.get(name)})` : undefined },
    { text: status === 'set' || status === 'default' ? valueText(value) : `(${status})` },
    {
      text: source ?? '',
      note: shadows.length ? `shadows ${shadows.join(', ')}` : passedOver && `${passedOver} is not read`,
    },
  ]);
  if (variables.length) print(`\n${table(['Variable', 'Value', 'From'], variableRows)}`);
  const ruleRows = rules.map((rule) => [{ text: rule.name }, { text: rule.status }, { text: rule.class ?? '' }]);
  if (rules.length) print(`\n${table(['Rule', 'Status', 'Defined in'], ruleRows)}`);
  for (const line of unreadLines(resolution)) print(`\n${line}`);
  if (!wouldStart(resolution)) print('\nIt would not start. "objenv check" says what to fix.');
  return 0;
}

export function addShow(parent: Command): void {
  defineCommand(parent, {
    usage: 'show',
    description: 'list settings and variables with their sources',
    sharedFlags: [...SELECTION, 'dir', 'groups', 'stores', 'values', 'timeout', 'json'],
    examples: ['objenv show', 'objenv show -e staging --values'],
  }).action(exitingWith(show));
}

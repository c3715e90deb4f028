import type { Command } from 'commander';
import { hider } from '../../secrets/hide';
import { MASK, type Hide } from '../../secrets/mask';
import { shownValue } from '../../secrets/secrecy';
import { placeOf, type Definition } from '../../sources/source';
import { problemsOf, type Evaluation, type Outcome } from '../../variables/evaluate';
import { knownSecrets } from '../../variables/held-values';
import { unreadLine } from '../../variables/report';
import { unreadLines } from '../check/isolation';
import { declarationText, settingLabel, sourceText } from '../classes/display';
import { catalogClasses, variableOwners, variableParts } from '../classes/members';
import { callSettings } from '../classes/setting-values';
import { defineCommand, exitingWith, SELECTION } from '../define-command';
import { table } from '../output/table';
import { paint, print, printJson, toJson } from '../output/terminal';
import { enterRunnableProject } from '../project/compiled';
import { loadApp } from '../project/load-app';
import { choiceFor, targetWithStores, type StoreFlags } from '../project/target';

interface ShowFlags extends StoreFlags {
  readonly json?: boolean;
  readonly values?: boolean;
  readonly timeout: number;
}

function originText(definition: Definition, { name, spec }: Outcome): string {
  if (definition.kind === 'mounted') return `secret file ${definition.origin}`;
  if (definition.name === name) return placeOf(definition);
  const isFormer = spec.formerNames?.includes(definition.name);
  const kind = isFormer ? 'former name' : definition.name.endsWith('_FILE') ? 'secret file' : 'alias';
  return `${kind} ${definition.name} in ${placeOf(definition)}`;
}

function describeVariable(
  outcome: Outcome,
  evaluation: Evaluation,
  hide: Hide,
): { value: unknown; source: string | null; shadows: string[]; passedOver: string | undefined } {
  const { lookup } = evaluation;
  const { name, state, reading } = outcome;
  const mentions =
    state === 'inactive' || outcome.spec.role === 'ignored'
      ? []
      : lookup.mentions(name).map((definition) => originText(definition, outcome));
  const deciding = reading ? originText(reading.definition, outcome) : state === 'invalid' ? mentions[0] : undefined;
  const isBlank = reading && state !== 'set' && !reading.text.trim();
  const sources = [state === 'default' && 'default', isBlank ? `blank in ${deciding}` : deciding].filter(Boolean);
  return {
    value: shownValue(outcome, hide) ?? null,
    source: sources.join(', ') || null,
    shadows: deciding ? mentions.slice(mentions.indexOf(deciding) + 1) : [],
    passedOver: reading || outcome.spec.role ? undefined : unreadLine(name, evaluation)?.place,
  };
}

function valueText(value: unknown): string {
  return value === MASK ? MASK : toJson(value);
}

async function show(flags: ShowFlags): Promise<number> {
  const app = await loadApp(flags, enterRunnableProject(flags.dir));
  const target = await targetWithStores(choiceFor(app, flags), flags);
  const { entry, evaluation, facts } = target;
  const catalog = catalogClasses(app);
  const secrets = knownSecrets(evaluation);
  const hide = hider(secrets);
  const values = flags.values ? await callSettings(target, catalog, flags.timeout, secrets) : undefined;
  const owners = variableOwners(entry);

  const members = catalog.membersOf(entry).filter((member) => member.isPublic);
  const settings = members.map((member) => {
    const result = values?.get(member.name);
    return {
      name: member.name,
      class: member.owner,
      source: sourceText(member, hide),
      description: member.description,
      status: result?.status,
      value: result?.text,
    };
  });
  const variables = evaluation.outcomes.map((outcome) => {
    const { name, spec, state } = outcome;
    return {
      name,
      class: owners.get(name),
      declaration: declarationText(name, spec),
      description: spec.description,
      status: spec.role === 'ignored' ? 'ignored' : state,
      ...describeVariable(outcome, evaluation, hide),
    };
  });

  if (flags.json) {
    printJson({ environment: facts.name.value, class: entry.key, settings, variables });
    return 0;
  }
  print(`${paint('bold', entry.key)} (environment ${facts.name.value})`);
  const settingRows = settings.map((setting, index) => [
    { text: settingLabel(members[index]!), note: setting.description },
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
  for (const line of unreadLines(evaluation)) print(`\n${line}`);
  if (problemsOf(evaluation).length) print('\nIt would not start. "objenv check" says what to fix.');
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

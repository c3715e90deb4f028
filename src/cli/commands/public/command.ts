import { isUtf8 } from 'node:buffer';
import { existsSync, readFileSync } from 'node:fs';
import { resolve as resolvePath } from 'node:path';
import type { Command } from 'commander';
import { codeOf, messageOf, usageError } from '../../../core/base/thrown';
import { judgeChoice } from '../../../core/checks/choice';
import { hasUnaskedStores, type Plan } from '../../../core/plan/plan';
import { errorsOf } from '../../../core/plan/resolution';
import { startupError } from '../../../core/reporting/error-report';
import { isForBrowsers } from '../../../core/secrets/secrecy';
import { withSettings } from '../../../features/public/html';
import { PUBLIC_SETTINGS_ERROR } from '../../../features/public/public-json';
import { namesForStores } from '../../../features/stores/load-stores';
import { shown, startFolder } from '../../../project/locate';
import { enterRunnableProject } from '../../app/loading/compiled';
import { loadApp } from '../../app/loading/load-app';
import type { SelectionFlags } from '../../app/loading/selection';
import { planApp, resolveApp, withInstance } from '../../app/plan-app';
import { checkedPublicJson } from '../../app/public-settings';
import { writeFiles } from '../../files/planned-files';
import { defineCommand, exitingWith, SELECTION } from '../../terminal/define-command';
import { print, printError, printWarning } from '../../terminal/print';

interface PublicFlags extends SelectionFlags {
  readonly html?: string;
}

function readPage(path: string): string {
  let bytes: Buffer;
  try {
    bytes = readFileSync(path);
  } catch (error) {
    throw usageError(`${shown(path)} cannot be read (${codeOf(error)}). Build the page first, and check its path.`);
  }
  if (!isUtf8(bytes)) throw usageError(`${shown(path)} is not UTF-8, so a rewrite would damage it. Save it as UTF-8.`);
  return bytes.toString();
}

function writeIntoPage(path: string, json: string): void {
  const content = withSettings(readPage(path), json);
  if (content === undefined) throw usageError(`${shown(path)} has no head, body or script. Name an HTML page.`);
  writeFiles([{ path, content, mayReplace: true }], {});
  for (const compressed of [`${path}.gz`, `${path}.br`].filter((copy) => existsSync(copy)))
    printWarning(`${shown(compressed)} still has the old settings. Delete it, or compress the page again.`);
}

/** This command asks no store, so a public value that is kept in one would come from a weaker source. */
function warnOfStores(plan: Plan): void {
  if (!hasUnaskedStores(plan)) return;
  const names = namesForStores(plan).filter((name) => isForBrowsers({ name, spec: plan.specs.get(name) }));
  if (!names.length) return;
  printWarning(
    `No secret store was asked for ${names.join(', ')}. To ask them, use "objenv run -- objenv public". If they do not have it, set OBJENV_STORES=off.`,
  );
}

async function printPublic(flags: PublicFlags): Promise<number> {
  const resolution = resolveApp(planApp(await loadApp(flags, enterRunnableProject(flags.dir)), flags));
  // Every start refuses a wrong choice of class, however lazy it is.
  if (errorsOf(resolution).length) {
    printError(startupError(resolution, []).message);
    return 1;
  }
  for (const { message } of judgeChoice(resolution.plan, resolution.inputs.values)) printWarning(message);
  warnOfStores(resolution.plan);
  let json: string;
  try {
    // As under lazy validation, so only the variables that the method reads are needed.
    json = await withInstance(resolution, (instance) => checkedPublicJson(instance, resolution));
  } catch (error) {
    if (codeOf(error) !== PUBLIC_SETTINGS_ERROR) throw error;
    printError(messageOf(error));
    return 1;
  }
  if (flags.html === undefined) print(json);
  else writeIntoPage(resolvePath(startFolder, flags.html), json);
  return 0;
}

export function addPublic(parent: Command): void {
  defineCommand(parent, {
    usage: 'public',
    description: "print the browser's settings, or put them into a page",
    sharedFlags: [...SELECTION, 'dir', 'groups'],
    examples: ['objenv public -e staging', 'objenv public --html dist/index.html'],
  })
    .option('--html <file>', 'put them into this built page, in place of any that it has')
    .action(exitingWith(printPublic));
}

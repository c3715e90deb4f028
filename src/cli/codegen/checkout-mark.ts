import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { ancestorsInRepository, shown, type Project } from '../../project/locate';
import type { DryRunFlag } from '../files/planned-files';
import { appendLine } from './append-variable';

/** Only a checkout may run as development unnamed. Outside git, this file makes the folder one. Gives what to tell the user. */
export function markAsCheckout({ root }: Project, { dryRun }: DryRunFlag): string | undefined {
  const path = join(root, '.env.local');
  if (ancestorsInRepository(root) || existsSync(path)) return undefined;
  if (!dryRun) appendLine(path, '# Your own values for development. Keep this file out of git and out of images.');
  return `${dryRun ? 'Would write' : 'Wrote'} ${shown(path)}. Outside git, that file shows that this is a developer's copy.`;
}

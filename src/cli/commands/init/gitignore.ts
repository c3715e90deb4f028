import { existsSync } from 'node:fs';
import { join } from 'node:path';
import ignore from 'ignore';
import { ancestorsInRepository, portablePath, shown } from '../../../project/locate';
import { readTextFile } from '../../../project/text-file';
import { appendLine } from '../../codegen/append-variable';
import type { DryRunFlag } from '../../files/planned-files';
import { print } from '../../terminal/print';

/** Each line, with a file that it is there for. */
const LINES = { '.env.local': '.env.local', '.env.*.local': '.env.production.local' };

/** Only the repository's own files count, since one person's global list protects nobody else. */
function isIgnored(root: string, name: string): boolean {
  return (ancestorsInRepository(root) ?? [root]).some((folder) => {
    const path = join(folder, '.gitignore');
    return (
      existsSync(path) &&
      ignore()
        .add(readTextFile(path))
        .ignores(portablePath(folder, join(root, name)))
    );
  });
}

/** `objenv setup` writes secrets to these files. */
export function ignoreLocalFiles(root: string, { dryRun }: DryRunFlag): void {
  const lines = Object.entries(LINES).flatMap(([line, example]) => (isIgnored(root, example) ? [] : [line]));
  if (!lines.length) return;
  const path = join(root, '.gitignore');
  if (!dryRun) for (const line of lines) appendLine(path, line, 0o666);
  print(
    `\n${dryRun ? 'Would add' : 'Added'} ${lines.join(' and ')} to ${shown(path)}, since your own secrets go there.`,
  );
}

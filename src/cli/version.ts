import { readFileSync } from 'node:fs';
import { join } from 'node:path';

/** The command is bundled into dist/. */
export const PACKAGE_FOLDER = join(__dirname, '..');

export const VERSION = (JSON.parse(readFileSync(join(PACKAGE_FOLDER, 'package.json'), 'utf8')) as { version: string })
  .version;

import { join } from 'node:path';

/** The command is bundled into dist/. */
export const PACKAGE_FOLDER = join(__dirname, '..');

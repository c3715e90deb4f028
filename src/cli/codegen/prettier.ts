import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { ancestors } from '../../project/locate';
import { currentText, type PlannedFile } from '../files/planned-files';

/** What is used of Prettier 2 and 3. */
interface Prettier {
  getFileInfo(path: string, options: object): Promise<{ ignored: boolean }>;
  resolveConfig(path: string, options: object): Promise<object | null>;
  format(text: string, options: object): string | Promise<string>;
}

async function format({ path, content }: PlannedFile): Promise<string> {
  try {
    const prettier = createRequire(path)('prettier') as Prettier;
    const ignorePath = ancestors(path)
      .map((folder) => join(folder, '.prettierignore'))
      .find((file) => existsSync(file));
    if ((await prettier.getFileInfo(path, { ignorePath })).ignored) return content;
    return await prettier.format(content, {
      ...(await prettier.resolveConfig(path, { editorconfig: true })),
      filepath: path,
    });
  } catch {
    // The project has none, or one that cannot run, which its own checks will say.
    return content;
  }
}

/** Our own code, as the project's Prettier lays it out. A file that is already as planned stays so. */
export async function formatted(files: readonly PlannedFile[]): Promise<PlannedFile[]> {
  const isNewCode = ({ path, content }: PlannedFile): boolean =>
    /\.[cm]?[jt]s$/.test(path) && currentText(path) !== content;
  return Promise.all(files.map(async (file) => (isNewCode(file) ? { ...file, content: await format(file) } : file)));
}

/** Whether two texts differ at most as formatters make them differ. Comments count. */
export function isSameCode(a: string | undefined, b: string): boolean {
  const essence = (code: string): string => code.replace(/[\s;,]/g, '').replaceAll('"', "'");
  return a !== undefined && essence(a) === essence(b);
}

import { usageError } from '../../../../core/base/thrown';
import { portablePath, shown, type Project } from '../../../../project/locate';
import { detectStyle, isTypeScript, type LanguageFlags } from '../../../codegen/style';
import { isTypeScriptFile } from '../../../syntax/tree';
import type { SourceFile } from '../reading/source-file';
import type { Schema } from '../schema/find-schemas';
import { SIDE_SCRIPT } from './loading';
import type { Roles } from './roles';

/** The language of the server code that has most of the reads. With as many in each, the project's settings decide. */
export function languageOfReads({ app, obstacles }: Roles, schemas: readonly Schema[], root: string): LanguageFlags {
  const code = app.filter((file) => (obstacles.get(file) ?? 'language') === 'language');
  const countIn = (file: SourceFile): number =>
    file.usages.length + schemas.flatMap((schema) => (schema.file.source === file ? schema.fields : [])).length;
  const server = code.filter((file) => countIn(file) && !SIDE_SCRIPT.test(portablePath(root, file.path)));
  const lead = server.reduce((sum, file) => sum + countIn(file) * (isTypeScriptFile(file.path) ? 1 : -1), 0);
  return { ts: lead > 0, js: lead < 0 };
}

/** Classes that are there already keep their language. */
export function assertLanguage(project: Project, flags: LanguageFlags): void {
  const style = detectStyle(project, flags);
  if (isTypeScript(style) ? flags.js : flags.ts)
    throw usageError(
      `The classes in ${shown(project.directory)} are ${isTypeScript(style) ? 'TypeScript' : 'JavaScript'}. Leave the flag out, or remove them first.`,
    );
}

import { existsSync, readFileSync } from 'node:fs';
import { fold } from '../../../../core/base/names';
import { usageError } from '../../../../core/base/thrown';
import { shown } from '../../../../project/locate';
import { findNamesake } from '../../../codegen/class-file';
import { planManifest } from '../../../codegen/class-folder';
import { planRegistry } from '../../../codegen/registry-file';
import { propertyKey } from '../../../codegen/samples/guess-declaration';
import {
  parentModule,
  PARENTS,
  planEnvironments,
  planFromTemplate,
  planIndex,
  STANDARD_ENVIRONMENTS,
} from '../../../codegen/scaffold';
import type { PlannedFile } from '../../../files/planned-files';
import type { ClassModule } from '../../../syntax/class-module';
import type { Decisions } from '../decide/decide';
import { hasDevelopmentDefaults, schemaAdditions } from '../schema/additions';
import { keepsLoader } from '../survey/loading';
import { runsAsModule } from '../survey/roles';
import type { Survey } from '../survey/survey';
import { editClass } from './edit-class';
import { indexOptions, withLoader } from './edit-index';

const NOT_ISOLATED = `
  // The app's own loader gives every environment the values of .env. Delete this line when that loader goes.
  static isolated = false;
`;

function planIndexFile(survey: Survey, condition: string | undefined, defaultsToProduction: boolean): PlannedFile[] {
  const {
    project,
    style,
    existing,
    loading: { main },
    files,
  } = survey;
  const index = planIndex(project, style, indexOptions(defaultsToProduction));
  const repetition = { condition, isModule: runsAsModule(style, project.root) };
  const repeatLoader = (text: string): string => (main ? withLoader(text, index.path, main, style, repetition) : text);
  const own = files.find(({ path }) => path === index.path);
  if (!own || survey.writesIndex)
    return [
      {
        ...index,
        content: repeatLoader(index.content),
        mayReplace: !!own,
      },
    ];
  const isServed = !main || own.loader || (existing!.readsFiles && !existing!.hasOwnSources && main.loader!.isPlain);
  return isServed ? [] : [{ path: own.path, content: repeatLoader(own.text), mayReplace: true }];
}

/** The class files to write: new ones, and the user's own with additions. */
export function planClasses(survey: Survey, decisions: Decisions, condition: string | undefined): PlannedFile[] {
  const { project, style, existing } = survey;
  const { variables, carried } = decisions;
  const plainLines = variables.flatMap(({ name, declaration }) =>
    declaration ? `${propertyKey(name)}: ${declaration.code},` : [],
  );
  const members = keepsLoader(survey.loading) ? NOT_ISOLATED : '';
  const parents = existing
    ? []
    : PARENTS.map((name) => planFromTemplate(project, `bare/${name}`, style, undefined, { members }));
  const modules: ClassModule[] = [
    ...(existing?.modules ?? parents.map(({ path }, index) => parentModule(PARENTS[index]!, path))),
  ];
  if (!findNamesake(modules, 'environments', 'AppEnvironment'))
    throw usageError(
      `${shown(project.directory)} has no AppEnvironment to add the variables to. Give the shared parent that name.`,
    );
  const names = [...(existing ? [] : STANDARD_ENVIRONMENTS), ...survey.environments];
  const subclasses = planEnvironments(project, names, modules, style).map((file) => ({
    ...file,
    // Its comment shows a sample setting, which these classes do not have.
    content: file.content.replace(/\{\n(?: +\/\/.*\n)+\}/, '{}'),
  }));
  const files = new Map([...parents, ...subclasses].map((file) => [file.path, file]));

  for (const { path, name, level } of modules) {
    if (level !== 'environments') continue;
    const { preamble, declarations } = schemaAdditions(carried, name, style);
    if (fold(name) === fold('AppEnvironment')) declarations.push(...plainLines);
    if (!declarations.length) continue;
    const file = files.get(path) ?? { path, content: readFileSync(path, 'utf8'), mayReplace: true };
    files.set(path, { ...file, content: editClass(file.content, path, name, { preamble, declarations }) });
  }

  const planned = [
    ...files.values(),
    ...(subclasses.length ? planRegistry(project, modules, style) : []),
    ...planIndexFile(survey, condition, hasDevelopmentDefaults(carried)),
    ...planManifest(project),
  ];
  const taken = planned.find(({ path, mayReplace }) => !mayReplace && existsSync(path));
  if (taken) throw usageError(`${shown(taken.path)} is in the way. Choose another folder for the classes with --dir.`);
  return planned;
}

import { join, sep } from 'node:path';
import { isString } from '../../../core/base/objects';
import { warning, type Diagnostic } from '../../../core/plan/resolution';
import { findModule, shown } from '../../../project/locate';
import { readTextFile } from '../../../project/text-file';
import type { App } from '../../app/loading/load-app';
import type { ClassCatalog } from '../../app/members';
import { fileOf, isTaken, mentions, readAppTexts, type AppTexts } from '../../codegen/framework-lines';
import { detectStyle } from '../../codegen/style';
import { frameworkOf, recipeOf, VITE, type Framework } from '../../frameworks/frameworks';
import { VITE_PLUGIN_IMPORT } from '../../frameworks/steps';

const GUARD = /^\s*(?:import |require\()['"](?:objectified-environments\/)?server-only['"]/m;

/** `classes` is the text of all the class files. */
function isExposed(framework: Framework, { root, directory }: App, classes: string, texts: AppTexts): boolean {
  if (GUARD.test(classes) || (framework.dependency !== 'next' && mentions(texts, VITE_PLUGIN_IMPORT))) return false;
  if (framework === VITE) return /\.secret\(|\bpublicSettings\b/.test(classes);
  return !(framework.guardsServerFolder && directory.startsWith(join(root, framework.serverFolder!) + sep));
}

function missingSteps(framework: Framework, app: App, classes: string, texts: AppTexts): Diagnostic[] {
  const consequences = {
    start: 'The server does not check its variables as it starts, so a bad one fails requests.',
    page:
      mentions(texts, /\breadPublicSettings\b/) && 'readPublicSettings() will throw, since no page has the settings.',
    build:
      framework.buildRunsServer &&
      /\.secret\(/.test(classes) &&
      !/\bvalidate:/.test(classes) &&
      "Without OBJENV_VALIDATE=lazy, the build asks for production's secrets.",
  };
  return framework.steps.flatMap((step) =>
    step.purposes
      .filter((purpose) => consequences[purpose] && !isTaken(step, purpose, app, texts))
      .map((purpose) =>
        warning(
          `framework-${purpose}`,
          `${consequences[purpose]} ${recipeOf(framework)} has what to add to ${shown(fileOf(step, app.root, detectStyle(app)))}.`,
        ),
      ),
  );
}

/** What a project lacks of its framework's recipe, starting with the guard against client imports. */
export function missingFrameworkSteps(app: App, { modules }: ClassCatalog): Diagnostic[] {
  const framework = app.isCompiled ? undefined : frameworkOf(app.root);
  if (!framework) return [];
  const paths = [...modules.map(({ path }) => path), findModule(app.directory, 'index')].filter(isString);
  const classes = paths.map((path) => readTextFile(path)).join('\n');
  const texts = readAppTexts(app);
  const file = findModule(app.directory, 'AppEnvironment') ?? paths.at(-1) ?? app.directory;
  const message = `Client code could import the environment, and so publish it. Add this line at the top of ${shown(file)}: import 'objectified-environments/server-only';`;
  return [
    ...(isExposed(framework, app, classes, texts) ? [warning('client-guard', message)] : []),
    ...missingSteps(framework, app, classes, texts),
  ];
}

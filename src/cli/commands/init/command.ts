import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { Option, type Command } from 'commander';
import { ancestorsInRepository, readManifest, shown, type Project } from '../../../project/locate';
import { markAsCheckout } from '../../codegen/checkout-mark';
import { findNamesake } from '../../codegen/class-file';
import { chooseProject, planManifest } from '../../codegen/class-folder';
import { remainingLines } from '../../codegen/framework-lines';
import { findEnvironmentNames } from '../../codegen/known-environments';
import { formatted, isSameCode } from '../../codegen/prettier';
import { planRegistry } from '../../codegen/registry-file';
import { readSample } from '../../codegen/samples/read-sample';
import {
  parentModule,
  PARENTS,
  planEnvironments,
  planFromTemplate,
  planIndex,
  STANDARD_ENVIRONMENTS,
} from '../../codegen/scaffold';
import { detectStyle, hasScriptForSources, specifier, type LanguageFlags, type Style } from '../../codegen/style';
import { adviseAtRoot, countReads, partAdvice } from '../../codegen/workspace-advice';
import { typedCommand } from '../../files/package-manager';
import { currentText, writeFiles, type DryRunFlag, type PlannedFile } from '../../files/planned-files';
import { workspaceAround } from '../../files/workspace-packages';
import { frameworkOf } from '../../frameworks/frameworks';
import { readClassModules, type ClassModule } from '../../syntax/class-module';
import { commaList, defineCommand, exitingWith } from '../../terminal/define-command';
import { print, printWarning } from '../../terminal/print';
import { ignoreLocalFiles } from './gitignore';
import { likelyRequired, withImportedVariables } from './import-dotenv';

interface InitFlags extends DryRunFlag, LanguageFlags {
  readonly dir?: string;
  readonly env?: string[];
  readonly from?: string;
}

function printFirstUse({ root, directory }: Project, style: Style): void {
  const app = join(
    existsSync(join(root, 'src')) || directory.startsWith(join(root, 'src')) ? join(root, 'src') : root,
    'app',
  );
  const index = specifier(app, join(directory, `index${style.extension}`), style);
  const isRequired = style.extension === '.mts' && readManifest(root).type === 'commonjs' && hasScriptForSources(root);
  if (isRequired) {
    print(
      '\nThese are .mts files, since Node runs a .ts file in a CommonJS package only if it has no import or export.',
    );
  } else if (style.extension === '.mts' && readManifest(root).type !== 'module') {
    print(
      '\nThese are .mts files, and yours must be too: with verbatimModuleSyntax, a .ts file in a CommonJS package cannot import.',
    );
    print('For .ts files, delete the folder, run "npm pkg set type=module", and run init again.');
  }
  if (style.extension === '.ts' && style.ending === 'compiled' && !existsSync(join(root, 'tsconfig.json')))
    print(
      '\nRun these with tsx or Bun, or compile them. For plain Node, which needs .ts in imports, see docs/command.md#init.',
    );
  const line =
    style.usesRequire || isRequired ? `const { objenv } = require(${index});` : `import { objenv } from ${index};`;
  print(
    `\nNext, use a setting in a file in ${shown(join(app, '..'))}/:\n\n  ${line}\n  console.log(objenv.remoteTimeoutSeconds());`,
  );
}

function printNextSteps(project: Project, style: Style): void {
  const remaining = remainingLines(project, style);
  if (remaining) print(`\n${remaining}`);
  if (!frameworkOf(project.root)) printFirstUse(project, style);
  print(`\nThen "${typedCommand(project.root)} generate user" gives you a class for your own overrides.`);
}

async function init(flags: InitFlags): Promise<number> {
  if (flags.dir === undefined && (await adviseAtRoot('init', false))) return 0;
  const project = chooseProject(flags.dir);
  process.chdir(project.root);
  const style = detectStyle(project, flags);
  const modules: ClassModule[] = existsSync(project.directory) ? readClassModules(project.directory) : [];
  const files: PlannedFile[] = [];
  const imported = flags.from === undefined ? undefined : readSample(flags.from);

  for (const name of PARENTS) {
    const plain = planFromTemplate(project, name, style);
    const adapted =
      imported && planFromTemplate(project, name, style, (code) => withImportedVariables(name, code, imported, style));
    // What an earlier init wrote, and nobody has edited, holds nothing of the user's.
    const file = adapted ? { ...adapted, mayReplace: isSameCode(currentText(plain.path), plain.content) } : plain;
    files.push(file);
    if (!findNamesake(modules, 'environments', name)) modules.push(parentModule(name, file.path));
  }
  const environments = [...STANDARD_ENVIRONMENTS, ...(flags.env ?? []), ...findEnvironmentNames(project.root)];
  files.push(...planEnvironments(project, environments, modules, style));
  const workspace = await workspaceAround(project.root);
  // An app in a workspace shares the root's .env files.
  const index = planIndex(project, style, workspace && '{ inheritEnvFiles: true }');
  files.push(...planRegistry(project, modules, style), index, ...planManifest(project));

  const kept = writeFiles(await formatted(files), flags);
  const mark = markAsCheckout(project, flags);
  if (mark) print(`\n${mark}`);
  // The app reads the files of each folder up to there.
  ignoreLocalFiles(workspace ? (ancestorsInRepository(project.root)?.at(-1) ?? workspace.root) : project.root, flags);
  if (flags.from && kept.some(({ path }) => path === files[0]!.path)) {
    printWarning(
      `${shown(files[0]!.path)} has edits, so nothing from ${flags.from} was added. Move it away, run this again, and copy your edits back.`,
    );
    return 1;
  }
  if (flags.dryRun) return 0;
  const command = typedCommand(project.root);
  if (imported) print(`\nThe types in ${shown(files[0]!.path)} are guesses. Review them, then run "${command} check".`);
  printNextSteps(project, style);
  const advice = workspace && partAdvice(project.root, workspace);
  if (advice) printWarning(`This package now binds an environment. ${advice}`);
  else if (countReads(project.root, project.directory))
    print(`\nThis project reads process.env. "${command} migrate" shows how it would move those reads here.`);
  const loose = likelyRequired(imported ?? []);
  if (loose.length)
    print(
      `\nThese became optional(), as blanks do, but look required. Remove that if the app needs them:\n  ${loose.join('\n  ')}`,
    );
  return 0;
}

export function addInit(parent: Command): void {
  defineCommand(parent, {
    usage: 'init',
    description: 'write the class hierarchy for this project',
    sharedFlags: ['dryRun'],
    examples: ['objenv init --env qa,beta', 'objenv init --from .env.example'],
  })
    .option('--dir <folder>', "where the classes go (default: src/environments, or with a framework's server code)")
    .option('--js', 'write JavaScript, whatever the project uses')
    .addOption(new Option('--ts', 'write TypeScript, whatever the project uses').conflicts('js'))
    .option('--env <names>', 'more environments, comma-separated', commaList)
    .option('--from <file>', 'declare the variables of a .env file')
    .action(exitingWith(init));
}

import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Option, type Command } from 'commander';
import { readManifest, shown, type Project } from '../../project/locate';
import { readClassModules, type ClassModule } from '../classes/class-module';
import { commaList, defineCommand, exitingWith } from '../define-command';
import { findReads } from '../extract/find-reads';
import { listSourceFiles } from '../extract/source-files';
import { findNamesake } from '../generate/class-file';
import { chooseProject, planManifest } from '../generate/class-folder';
import { currentText, writeFiles, type DryRunFlag, type PlannedFile } from '../generate/files';
import { readExample, withImportedVariables } from '../generate/import-dotenv';
import { findEnvironmentNames } from '../generate/known-environments';
import { planRegistry } from '../generate/registry-file';
import {
  parentModule,
  PARENTS,
  planEnvironments,
  planFromTemplate,
  planIndex,
  STANDARD_ENVIRONMENTS,
} from '../generate/scaffold';
import { detectStyle, specifier, type LanguageFlags, type Style } from '../generate/style';
import { print, printWarning } from '../output/terminal';
import { typedCommand } from '../project/package-manager';
import { parseSource } from '../syntax';

interface InitFlags extends DryRunFlag, LanguageFlags {
  readonly dir?: string;
  readonly env?: string[];
  readonly from?: string;
}

/** For a hint only, so a file or folder that cannot be read counts for nothing. */
function readsProcessEnv({ root, directory }: Project): boolean {
  try {
    return listSourceFiles([root], root, { includesTests: false, skippedFolder: directory }).some((path) => {
      const text = readFileSync(path, 'utf8');
      return /\.[cm]?[jt]sx?$/.test(path) && text.includes('process.env') && findReads(parseSource(text, path)).length;
    });
  } catch {
    return false;
  }
}

function printNextSteps({ root, directory }: Project, style: Style): void {
  const app = join(
    existsSync(join(root, 'src')) || directory.startsWith(join(root, 'src')) ? join(root, 'src') : root,
    'app',
  );
  const index = specifier(app, join(directory, `index${style.extension}`), style);
  if (style.extension === '.mts' && readManifest(root).type !== 'module') {
    print(
      '\nThese are .mts files, and yours must be too: with verbatimModuleSyntax, a .ts file in a CommonJS package cannot import.',
    );
    print('For .ts files, delete the folder, run "npm pkg set type=module", and run init again.');
  }
  const line = style.usesRequire ? `const { objenv } = require(${index});` : `import { objenv } from ${index};`;
  print(
    `\nNext, use a setting in a file in ${shown(join(app, '..'))}/:\n\n  ${line}\n  console.log(objenv.remoteTimeoutSeconds());`,
  );
  print(`\nThen "${typedCommand(root)} generate user" gives you a class for your own overrides.`);
}

function init(flags: InitFlags): number {
  const project = chooseProject(flags.dir);
  process.chdir(project.root);
  const style = detectStyle(project, flags);
  const modules: ClassModule[] = existsSync(project.directory) ? readClassModules(project.directory) : [];
  const files: PlannedFile[] = [];
  const imported = flags.from === undefined ? undefined : readExample(flags.from);

  for (const name of PARENTS) {
    const plain = planFromTemplate(project, name, style);
    const adapted =
      imported && planFromTemplate(project, name, style, (code) => withImportedVariables(name, code, imported, style));
    // What an earlier init wrote, and nobody has edited, holds nothing of the user's.
    const file = adapted ? { ...adapted, mayReplace: currentText(plain.path) === plain.content } : plain;
    files.push(file);
    if (!findNamesake(modules, 'environments', name)) modules.push(parentModule(name, file.path));
  }
  const environments = [...STANDARD_ENVIRONMENTS, ...(flags.env ?? []), ...findEnvironmentNames(project.root)];
  files.push(...planEnvironments(project, environments, modules, style));
  files.push(...planRegistry(project, modules, style), planIndex(project, style), ...planManifest(project));

  const kept = writeFiles(files, flags);
  if (flags.from && kept.includes(files[0]!)) {
    printWarning(
      `${shown(files[0]!.path)} has edits, so nothing from ${flags.from} was added. Move it away, run this again, and copy your edits back.`,
    );
    return 1;
  }
  if (flags.dryRun) return 0;
  const command = typedCommand(project.root);
  if (imported) print(`\nThe types in ${shown(files[0]!.path)} are guesses. Review them, then run "${command} check".`);
  printNextSteps(project, style);
  if (readsProcessEnv(project))
    print(`\nThis project reads process.env. "${command} migrate" shows how it would move those reads here.`);
  return 0;
}

export function addInit(parent: Command): void {
  defineCommand(parent, {
    usage: 'init',
    description: 'write the class hierarchy for this project',
    sharedFlags: ['dryRun'],
    examples: ['objenv init --env qa,beta', 'objenv init --from .env.example'],
  })
    .option('--dir <folder>', 'where the classes go (default: src/environments)')
    .option('--js', 'write JavaScript, whatever the project uses')
    .addOption(new Option('--ts', 'write TypeScript, whatever the project uses').conflicts('js'))
    .option('--env <names>', 'more environments, comma-separated', commaList)
    .option('--from <file>', 'declare the variables of a .env file')
    .action(exitingWith(init));
}

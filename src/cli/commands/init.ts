import { existsSync, readFileSync } from 'node:fs';
import { isAbsolute, join, resolve } from 'node:path';
import { Option, type Command } from 'commander';
import { usageError } from '../../errors/objenv-error';
import { readClassModules, type ClassModule } from '../classes/class-module';
import { commaList, defineCommand, exitingWith } from '../define-command';
import { defaultParentName, findNamesake, newModule, planSubclass, templateFor } from '../generate/class-file';
import { currentText, writeFiles, type DryRunFlag, type PlannedFile } from '../generate/files';
import { readExample, withImportedVariables } from '../generate/import-dotenv';
import { findEnvironmentNames } from '../generate/known-environments';
import { planRegistry } from '../generate/registry-file';
import { detectStyle, inModuleSystem, specifier, type LanguageFlags, type Style } from '../generate/style';
import { print, printWarning } from '../output/terminal';
import {
  DEFAULT_DIRECTORY,
  findModule,
  packageRoot,
  portablePath,
  projectAt,
  readManifest,
  shown,
  startFolder,
  type Project,
} from '../project/locate';
import { compilerOptions } from '../project/tsconfig';

interface InitFlags extends DryRunFlag, LanguageFlags {
  readonly dir?: string;
  readonly env?: string[];
  readonly from?: string;
}

const PARENTS = ['AppEnvironment', 'LocalEnvironment', 'ProductionEnvironment'];
const STANDARD_ENVIRONMENTS = ['development', 'test', 'staging', 'production'];

function chooseProject(dir: string | undefined): Project {
  const root = packageRoot();
  const existing = projectAt(root);
  if (dir === undefined) {
    const rootDir = existing ? undefined : compilerOptions(root)?.rootDir;
    // tsc refuses files outside rootDir.
    return (
      existing ?? {
        root,
        directory:
          rootDir && resolve(root, rootDir) !== root
            ? resolve(root, rootDir, 'environments')
            : join(root, DEFAULT_DIRECTORY),
      }
    );
  }
  const directory = resolve(startFolder, dir);
  const path = portablePath(root, directory);
  if (/^\.\.?(?:\/|$)/.test(path) || isAbsolute(path))
    throw usageError(`--dir must be a folder inside the project at ${root}.`);
  if (existing && existing.directory !== directory && existsSync(existing.directory)) {
    throw usageError(
      `This project keeps its classes in ${shown(existing.directory)}. Move that folder first, or leave out --dir.`,
    );
  }
  return { root, directory };
}

/** Records a custom folder in package.json, in that file's own indentation and line ends. */
function planManifest({ root, directory }: Project): PlannedFile[] {
  const manifest = readManifest(root);
  const custom = portablePath(root, directory);
  if (resolve(root, (manifest.objenv?.directory as string | undefined) ?? DEFAULT_DIRECTORY) === directory) return [];
  const path = join(root, 'package.json');
  const before = existsSync(path) ? readFileSync(path, 'utf8') : '';
  const json = JSON.stringify(
    { ...manifest, objenv: { ...manifest.objenv, directory: custom } },
    null,
    /^[ \t]+/m.exec(before)?.[0] ?? 2,
  );
  return [{ path, content: `${json}\n`.replaceAll('\n', before.includes('\r\n') ? '\r\n' : '\n'), mayReplace: true }];
}

function planFromTemplate(
  { directory }: Project,
  stem: string,
  style: Style,
  adapt = (code: string): string => code,
): PlannedFile {
  const pathOf = (name: string): string => findModule(directory, name) ?? join(directory, name + style.extension);
  const code = templateFor(stem, style).replace(/'\.\/(\w+)\.js'/g, (_, name: string) =>
    specifier(pathOf(stem), pathOf(name), style),
  );
  return { path: pathOf(stem), content: inModuleSystem(adapt(code), style) };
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
  print('\nThen "npx objenv generate user" gives you a class for your own overrides.');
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
    if (!findNamesake(modules, 'environments', name))
      modules.push({
        level: 'environments',
        name,
        stem: name,
        path: file.path,
        isDefaultExport: false,
        isSelectable: false,
      });
  }
  for (const name of [...STANDARD_ENVIRONMENTS, ...(flags.env ?? []), ...findEnvironmentNames(project.root)]) {
    const module = newModule(project, 'environments', [name], style);
    if (findNamesake(modules, 'environments', module.name)) continue;
    files.push(planSubclass(module, findNamesake(modules, 'environments', defaultParentName(name))!, style));
    modules.push(module);
  }
  files.push(
    ...planRegistry(project, modules, style),
    planFromTemplate(project, 'index', style),
    ...planManifest(project),
  );

  const kept = writeFiles(files, flags);
  if (flags.from && kept.includes(files[0]!)) {
    printWarning(
      `${shown(files[0]!.path)} has edits, so nothing from ${flags.from} was added. Move it away, run this again, and copy your edits back.`,
    );
    return 1;
  }
  if (flags.dryRun) return 0;
  if (imported) print(`\nThe types in ${shown(files[0]!.path)} are guesses. Review them, then run "npx objenv check".`);
  printNextSteps(project, style);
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

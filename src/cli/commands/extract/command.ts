import { resolve } from 'node:path';
import type { Command } from 'commander';
import { messageOf } from '../../../core/base/thrown';
import { isControlVariable } from '../../../core/sources/control-variables';
import { enterProjectIfAny, packageRoot, shown, startFolder, type Project } from '../../../project/locate';
import { inEachApp } from '../../app/each-app';
import { loadApp } from '../../app/loading/load-app';
import { declaredNames } from '../../app/members';
import { guessDeclaration, propertyKey } from '../../codegen/samples/guess-declaration';
import { descriptionsIn, findSample, knownValues, secretsAmong, textsOf } from '../../codegen/samples/known-values';
import { findSideFiles } from '../../files/side-files';
import { listSourceFiles } from '../../files/source-files';
import { findReads, type Read } from '../../syntax/find-reads';
import { parseEach } from '../../syntax/source-text';
import { isSystemVariable } from '../../syntax/system-variables';
import { defineCommand, exitingWith } from '../../terminal/define-command';
import { paint, plural, print, printJson, printWarning } from '../../terminal/print';

interface ExtractFlags {
  readonly tests?: boolean;
  readonly declarations?: boolean;
  readonly strict?: boolean;
  readonly json?: boolean;
}

interface Find extends Read {
  readonly file: string;
  readonly declared: boolean | null;
}

async function declaredIn(project: Project | undefined): Promise<Set<string>> {
  try {
    return project ? declaredNames(await loadApp({}, project)) : new Set();
  } catch (error) {
    printWarning(`Every name counts as undeclared, because ${messageOf(error)}`);
    return new Set();
  }
}

/** Never the line's own text, where a fallback may be a secret. */
function describe({ kind, name, declared }: Find): string {
  if (kind === 'branch') return `branch on ${name}`;
  if (kind === 'read') return declared === false ? `${name} ${paint('yellow', '(undeclared)')}` : name!;
  return kind === 'computed' ? 'a computed name' : 'the whole environment';
}

function declarationLines(names: readonly string[], root: string): string[] {
  const side = findSideFiles(root);
  const sample = findSample(side.envFiles, root);
  const known = knownValues(side, sample);
  const descriptions = descriptionsIn(sample, secretsAmong(known));
  return names.map((name) => {
    const values = textsOf(known.filter((value) => value.name === name));
    return `${propertyKey(name)}: ${guessDeclaration({ name, values, description: descriptions.get(name) }).code},`;
  });
}

async function extract(paths: readonly string[], flags: ExtractFlags): Promise<number> {
  const project = enterProjectIfAny();
  const root = project?.root ?? packageRoot();
  const files = listSourceFiles(paths.length ? paths.map((path) => resolve(startFolder, path)) : [root], root, {
    includesTests: !!flags.tests,
    skippedFolder: project?.directory,
  });
  const declared = await declaredIn(project);
  const finds: Find[] = [];
  const unparsed = parseEach(files, ({ path, program }) => {
    for (const read of findReads(program))
      finds.push({
        file: shown(path),
        ...read,
        declared:
          read.name === null || isControlVariable(read.name) || isSystemVariable(read.name)
            ? null
            : declared.has(read.name),
      });
  });

  const undeclared = [...new Set(finds.flatMap((find) => (find.declared === false ? [find.name!] : [])))].sort();
  const declarations = flags.declarations ? declarationLines(undeclared, root) : undefined;
  if (flags.json) {
    printJson({
      files: files.length,
      finds,
      undeclared,
      unparsed,
      declarations,
    });
  } else {
    for (const { file, message } of unparsed) printWarning(`${file} cannot be parsed: ${message}`);
    if (declarations) {
      for (const line of declarations) print(line);
    } else {
      const places = finds.map(({ file, line, column }) => `${file}:${line}:${column}`);
      const width = places.reduce((most, place) => Math.max(most, Math.min(place.length, 48)), 0);
      finds.forEach((find, index) => print(`${places[index]!.padEnd(width)}  ${describe(find)}`));
      const summary = `${plural(finds.length, 'place')} to move in ${plural(files.length, 'file')}, ${plural(undeclared.length, 'undeclared name')}.`;
      print(
        `${finds.length ? '\n' : ''}${summary}${undeclared.length ? ' --declarations prints them ready to paste.' : ''}`,
      );
    }
  }
  // A file that could not be read might hide a find.
  return flags.strict && (finds.length || unparsed.length) ? 1 : 0;
}

export function addExtract(parent: Command): void {
  defineCommand(parent, {
    usage: 'extract [paths...]',
    description: 'find process.env reads and NODE_ENV branches',
    sharedFlags: ['json'],
    examples: ['objenv extract', 'objenv extract src --declarations'],
  })
    .option('--tests', 'search test files too')
    .option('--declarations', 'print declarations for the undeclared names')
    .option('--strict', 'exit 1 on any find')
    .action(
      exitingWith((paths: string[], flags: ExtractFlags) =>
        paths.length ? extract(paths, flags) : inEachApp(() => extract(paths, flags), { json: flags.json }),
      ),
    );
}

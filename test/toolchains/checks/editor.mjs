// Asks TypeScript's language service what an editor would. TypeScript 7 has no such interface for JavaScript.
import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { basename, join } from 'node:path';
import { tool, versionOf, workspace } from '../lib/install.mjs';
import { copyFixture, STRICT } from '../lib/project.mjs';

const COMMENTS = {
  PORT: 'The port to listen on.',
  SENTRY_DSN: 'Where errors are sent.', // redeclared
  DATABASE_URL: 'Where the orders are kept.', // from a part
  BUCKET: 'Holds the uploads.', // from a subclass
  WORKERS: 'How many jobs run at once.', // with no class
};
const HOVERS = {
  'objenv.vars': 'DATABASE_URL: string; PORT: number; SENTRY_DSN: string | undefined;',
  'production.vars': 'DATABASE_URL: string; PORT: number; SENTRY_DSN: string; BUCKET: string;',
  'const plain': 'WORKERS: number;',
};

function openProject(ts, cwd, files) {
  const { options } = ts.convertCompilerOptionsFromJson({ ...STRICT, skipLibCheck: true }, cwd);
  return ts.createLanguageService({
    ...ts.sys,
    useCaseSensitiveFileNames: () => true,
    getCurrentDirectory: () => cwd,
    getCompilationSettings: () => options,
    getDefaultLibFileName: ts.getDefaultLibFilePath,
    getScriptFileNames: () => files,
    getScriptVersion: () => '1',
    getScriptSnapshot: (path) => ts.ScriptSnapshot.fromString(readFileSync(path, 'utf8')),
  });
}

/** Where a pattern matches, in the shape that the service gives. */
function find(files, pattern) {
  return files.flatMap((fileName) =>
    Array.from(readFileSync(fileName, 'utf8').matchAll(new RegExp(pattern, 'g')), ({ index }) => ({
      fileName,
      textSpan: { start: index },
    })),
  );
}

const label = ({ fileName, textSpan }) => `${basename(fileName)}@${textSpan.start}`;
const labels = (places = []) => places.map(label).sort();

function checkVariable(ts, service, files, name) {
  const declarations = labels(find(files, `${name}(?=:)`));
  const reads = find(files, `(?<=\\.)${name}`);
  assert(reads.length, `The fixture never reads ${name}.`);
  for (const read of reads) {
    const [where, what] = [[read.fileName, read.textSpan.start], `${name} in ${label(read)}`];
    const definitions = labels(service.getDefinitionAtPosition(...where));
    assert(definitions.length && definitions.every((each) => declarations.includes(each)), `No definition of ${what}.`);
    assert.equal(ts.displayPartsToString(service.getQuickInfoAtPosition(...where).documentation), COMMENTS[name], what);
  }
  const everywhere = find(files, `\\b${name}\\b`);
  for (const place of everywhere) {
    const renamed = service.findRenameLocations(place.fileName, place.textSpan.start, false, false, {});
    assert.deepEqual(labels(renamed), labels(everywhere), `Renaming ${name} from ${label(place)}.`);
  }
}

function checkEditor(ts, name) {
  const cwd = join(workspace, name);
  copyFixture('editor', cwd);
  const files = readdirSync(cwd).map((file) => join(cwd, file));
  const service = openProject(ts, cwd, files);
  const errors = files.flatMap((file) => service.getSemanticDiagnostics(file).map(({ messageText }) => messageText));
  assert.deepEqual(errors, []);
  for (const variable of Object.keys(COMMENTS)) checkVariable(ts, service, files, variable);
  for (const [code, members] of Object.entries(HOVERS)) {
    const [{ fileName, textSpan }] = find(files, code);
    const { displayParts } = service.getQuickInfoAtPosition(fileName, textSpan.start + code.length - 1);
    const shown = ts.displayPartsToString(displayParts).replace(/\s+(?:readonly )?/g, ' ');
    assert.equal(shown.slice(shown.indexOf(':')), `: { ${members} }`);
  }
}

export const editor = Object.entries({ 'editor-5': 'typescript-5', 'editor-6': 'typescript' }).map(
  ([name, packageName]) => ({
    name,
    version: () => `TypeScript ${versionOf(packageName)}, language service`,
    check: () => checkEditor(createRequire(import.meta.url)(tool(packageName)), name),
  }),
);

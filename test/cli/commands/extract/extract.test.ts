import { join } from 'node:path';
import { folder } from '../../../support/files';
import { app, appEnvironment, objenv, succeeded } from '../../../support/project';
import { inTerminal, terminalTest } from '../../../support/terminal';

const extracted = (root, flags = '') => JSON.parse(succeeded(objenv(root, `extract --json ${flags}`.trim())));

describe('what counts', () => {
  const cases = [
    [
      'js',
      'process.env.A; process.env["B"]; process?.env?.C; process["env"][`D`]; globalThis.process.env.E',
      'read A, read B, read C, read D, read E',
    ],
    ['js', 'const { A, B: b = 1, [key]: c, ...rest } = process.env;', 'read A, read B, computed, whole'],
    [
      'js',
      'const { env: { A } } = process; ({ B } = process.env); function f({ C } = process.env) {}',
      'read A, read B, read C',
    ],
    [
      'js',
      'process.env[name]; use(process.env); ({ ...process.env }); "A" in process.env',
      'computed, whole, whole, read A',
    ],
    ['mjs', 'import.meta.env.A; const { B } = import.meta.env;', 'read A, read B'],
    ['mjs', 'import { env as e } from "node:process"; import p from "process"; e.A; p.env.B', 'read A, read B'],
    [
      'cjs',
      'const env = process.env || {}; env.A; const { env: other } = require("process"); other.B; return',
      'read A, read B',
    ],
    ['mjs', 'export const env = process.env;', 'whole'],
    [
      'js',
      '// process.env.A\n/* process.env.B */ "process.env.C"; `process.env.D ${process.env.E}`; /process.env.F/',
      'read E',
    ],
    ['js', 'process.env.A = 1; delete process.env.B; process.env.C ??= 1', 'read C'],
    [
      'js',
      'const env = process.env; function f(process, env) { process.env.A; env.B } other.process.env.C; ({ env: 1 })',
      '',
    ],
    [
      'js',
      'if (process.env.NODE_ENV === "test"); switch (process.env.NODE_ENV) {} log(process.env.NODE_ENV)',
      'branch NODE_ENV, branch NODE_ENV, read NODE_ENV',
    ],
    [
      'js',
      'const mode = process.env.NODE_ENV ?? "dev";\nmode !== "dev"; ["a"].includes(mode); config[mode]',
      'read NODE_ENV, branch NODE_ENV, branch NODE_ENV, branch NODE_ENV',
    ],
    [
      'ts',
      '@Module({ port: process.env.A! }) export class M { constructor(@Inject(process.env.B) private x: string) {} }',
      'read A, read B',
    ],
    [
      'ts',
      'export @dec class M { @dec accessor x = <string>(process.env as Env).A }; type T = typeof process.env',
      'read A',
    ],
    ['tsx', 'const a = <T,>(x: T) => <p title={process.env.A}>process.env.B</p>', 'read A'],
    ['js', 'const a = <p>{process.env.A}</p>', 'read A'],
  ];
  const { finds, unparsed } = extracted(
    folder(Object.fromEntries(cases.map(([extension, code], index) => [`${index}.${extension}`, code]))),
  );

  test.each(cases.map(([extension, code, expected], index) => [code, `${index}.${extension}`, expected]))(
    '%s',
    (_, file, expected) => {
      expect(unparsed.filter((entry) => entry.file === file)).toEqual([]);
      expect(
        finds
          .filter((find) => find.file === file)
          .map(({ kind, name }) => [kind, name].join(' ').trim())
          .join(', '),
      ).toBe(expected);
    },
  );
});

test('respects .gitignore, skips tests and dependencies, and goes on past a broken file', () => {
  const names = [
    'src/a.js',
    'src/keep.gen.js',
    'src/drop.gen.js',
    'src/local/x.js',
    'dist/x.js',
    'node_modules/x/x.js',
    'src/a.test.js',
    'test/x.js',
    'src/types.d.ts',
  ];
  const root = folder({
    ...Object.fromEntries(names.map((name) => [name, 'process.env.A'])),
    '.git/': '',
    '.gitignore': 'dist/\r\n*.gen.js\r\n',
    'src/.gitignore': '!keep.gen.js\n/local',
    'src/0.js': 'const = ;',
  });
  const files = (flags) => extracted(root, flags).finds.map(({ file }) => file);
  expect(files('')).toEqual(['src/a.js', 'src/keep.gen.js']);
  expect(files('src --tests')).toEqual(['src/a.js', 'src/a.test.js', 'src/keep.gen.js']);
  expect(files('dist')).toEqual(['dist/x.js']);
  expect(objenv(root, 'extract')).toMatchObject({
    status: 0,
    stderr: expect.stringMatching(/src\/0\.js cannot be parsed: .*\(1:6\)/),
  });
  expect(objenv(root, 'extract nope').status).toBe(2);
});

test('marks undeclared names, and its declarations paste in', () => {
  const files = {
    'src/main.ts':
      "\nuse(process.env.PORT, process.env.API_KEY ?? 'hunter2', process.env['odd-name'], process.env.NODE_ENV);",
    'src/clean.ts': '',
  };
  const root = app({}, files);
  const { status, stdout } = objenv(join(root, 'src'), 'extract --strict');
  expect([status, stdout]).toEqual([
    1,
    expect.stringMatching(/^main\.ts:2:5 +PORT\nmain\.ts:2:23 +API_KEY \(undeclared\)\n/),
  ]);
  expect(stdout).not.toContain('hunter2');
  expect(objenv(root, 'extract --strict src/clean.ts').status).toBe(0);
  const declarations = succeeded(objenv(root, 'extract --declarations'));
  expect(declarations).toBe("API_KEY: v.string().secret(),\n'odd-name': v.string(),\n");
  expect(
    extracted(app({ 'AppEnvironment.ts': appEnvironment(`PORT: v.port(), ${declarations}`) }, files)).undeclared,
  ).toEqual([]);
});

terminalTest('shows progress on a terminal', async () => {
  // Reading a pipe holds the command at its first file.
  const root = folder();
  await inTerminal(
    root,
    'extract slow.js',
    async ({ waitFor }) => expect(await waitFor(/Reading/)).toBe('Reading file 1 of 1'),
    'mkfifo slow.js;',
  );
});

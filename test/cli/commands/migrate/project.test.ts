import { cpSync, existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { CHECKOUT, read, write } from '../../../support/files';
import { app, appEnvironment, git, node, objenv, succeeded, TSC, TSX } from '../../../support/project';
import { inTerminal, terminalTest } from '../../../support/terminal';
import { migrate, migrateAlike, movedNames, oldApp, reasons, run } from './support';

test('TypeScript that compiled still compiles, to the same place', () => {
  const compilerOptions = {
    module: 'nodenext',
    strict: true,
    noUnusedLocals: true,
    declaration: true,
    skipLibCheck: true,
    types: ['node'],
    outDir: 'out',
  };
  const root = oldApp({
    'tsconfig.json': { compilerOptions: { ...compilerOptions, rootDir: 'lib' }, include: ['lib'] },
    'lib/env.d.ts': "declare namespace NodeJS { interface ProcessEnv { SURE: string; MODE?: 'a' | 'b' } }",
    'lib/main.ts': `export {};
      const sure: string = process.env.SURE;
      const size: number = process.env.SURE.length;
      const mode: 'a' | 'b' = process.env.MODE || 'a';
      const cast: 'x' | 'y' = (process.env.CAST as 'x' | undefined) ?? 'y';
      const asserted: string = process.env.ASSERTED!;
      const port: string | number = process.env.PORT || 80;
      const pool: number = parseInt(process.env.POOL!, 10) || 5;
      if (process.env.NARROWED) process.env.NARROWED.trim();
      const own: string = (process.env as unknown as { OWN: string }).OWN;
      console.log(sure, mode, cast, asserted, size, port, pool, own);`,
    'tool.js': 'process.env.PLAIN;',
  });
  const report = migrate(root);
  const others = ['lib/main.ts MODE typed', 'lib/main.ts OWN typed', 'tool.js PLAIN language'];
  expect(reasons(report)).toEqual(['lib/main.ts SURE always-set', 'lib/main.ts SURE always-set', ...others]);
  expect(report.variables.filter(({ looksRequired }) => looksRequired).map(({ name }) => name)).toEqual([
    'ASSERTED',
    'CAST',
  ]);
  const classFile = 'lib/environments/AppEnvironment.ts';
  write(root, { [classFile]: read(root, classFile).replace('({\n', '({\n  SURE: v.string(),\n') });
  expect([reasons(migrate(root)), read(root, classFile)]).toEqual([others, expect.not.stringContaining(' as ')]);
  expect(node(root, [TSC]).output).toBe('');
  expect(run(root, 'out/main.js', { SURE: 's' })).toBe('s a y undefined 1 80 5 undefined\n');
  succeeded(objenv(root, 'check', { env: { SURE: 's' } }));
});

test("the edited code passes typescript-eslint's strict rules, as it did before", () => {
  const root = oldApp(
    {
      'package.json': { type: 'module' },
      'tsconfig.json': { compilerOptions: { strict: true, module: 'nodenext', types: ['node'], skipLibCheck: true } },
      'eslint.config.mjs': `import { configs } from 'typescript-eslint';
        export default [...configs.strictTypeChecked, { languageOptions: { parserOptions: { projectService: true } } }];`,
      'src/env.d.ts': 'declare namespace NodeJS { interface ProcessEnv { SURE: string } }',
      'src/main.ts': `import 'dotenv/config';
        const port = process.env.PORT || 3000;
        console.log(process.env.SURE, Number(port), Number(process.env.N), parseInt(process.env.M ?? '4', 10));
        console.log(process.env.JWT_SECRET ?? 'words', process.env.TLS === 'true');`,
    },
    { 'typescript-eslint': 'typescript-eslint' },
  );
  expect(movedNames(migrate(root))).toEqual(['JWT_SECRET', 'M', 'N', 'PORT', 'TLS']);
  expect(node(root, [join(CHECKOUT, 'node_modules/eslint/bin/eslint.js'), 'src']).output).toBe('');
});

test("it adds to the user's classes, and uses a declaration only if that gives the same", () => {
  const root = app(
    {
      'AppEnvironment.ts': appEnvironment(
        'POOL: v.integer().default(5), PORT: v.port().default(80)',
        'timeout() { return 1; }\n  uploadBucket() { return ""; }',
      ),
    },
    {
      '.env.local': 'LOCAL=x',
      'src/main.ts': `import { objenv } from './environments/index.js';
console.log(objenv.timeout(), parseInt(process.env.POOL ?? '5'), process.env.PORT, process.env.NEW, process.env.LOCAL);`,
    },
  );
  write(root, {
    'src/environments/LocalEnvironment.ts':
      "import { AppEnvironment } from './AppEnvironment.js';\nexport class LocalEnvironment extends AppEnvironment {}",
  });
  const report = migrate(root);
  expect(reasons(report)).toEqual(['src/main.ts PORT declared', 'src/main.ts LOCAL other-file']);
  expect(report.files.map(({ file }) => file)).toEqual(['src/environments/AppEnvironment.ts', 'src/main.ts']);
  expect(read(root, 'src/main.ts').match(/import/g)).toHaveLength(1);
  succeeded(node(root, [TSC, '--types', 'node', '--skipLibCheck']));
  expect(run(root, 'src/main.js', { NODE_ENV: 'production', NEW: 'n' })).toBe('1 5 undefined n undefined\n');
});

test("a secret's fallback becomes its default, is reported first, and is never printed", () => {
  const root = oldApp({
    '.env': 'API_TOKEN=tok-from-file\nDB=postgres://u:pw-in-url@h/d',
    '.env.example': '# Ours is tok-from-file\nAPI_TOKEN=\n# How many jobs run at once.\nJOBS=2',
    'app.js': [
      "console.log(process.env.JWT_SECRET || 'hard-coded', { password: process.env.LOGIN ?? 'pw2' });",
      "console.log(process.env.OTHER || 'tok-from-file', process.env.DB || 'postgres://a:pw-in-code@h');",
      "console.log(process.env.JOBS, process.env.API_TOKEN, process.env.API_TOKEN || 'stays-put');",
    ].join('\n'),
  });
  const [text, json] = ['migrate', 'migrate --json'].map((command) => succeeded(objenv(root, command)));
  expect(text + json).not.toMatch(/tok-from|pw-in|hard-coded|pw2|stays-put/);
  expect(text).toMatch(/\n\nSecrets that fall back.*\n +API_TOKEN: .*app\.js:3 stays in the code/);
  expect(text).toContain('JWT_SECRET: the fallback at app.js:1 is now its default()');
  migrateAlike(root, 'app.js');
  const declared = read(root, 'src/environments/AppEnvironment.js');
  expect(declared).toContain("JWT_SECRET: v.string().default('hard-coded').secret(),");
  expect(declared).toMatch(/API_TOKEN: .*secret\(\),\n[^]*JOBS: .*describe\('How many jobs run at once.'\)/);
  const { issues } = JSON.parse(objenv(root, 'check -e production --json').stdout);
  expect(issues.map(({ name }) => name)).toEqual(['DB', 'JWT_SECRET', 'LOGIN', 'OTHER']);
});

test('it writes only with --write, and only what git could restore', () => {
  const root = oldApp({ 'a.js': 'process.env.A;', '.gitignore': 'node_modules' });
  const refusal = (name) => ({ status: 2, stderr: expect.stringContaining(`git could not restore ${name}.`) });
  expect(succeeded(objenv(root, 'migrate'))).toMatch(/-process\.env\.A;\n[^]*Would move 1 read/);
  expect(objenv(root, 'migrate --write')).toMatchObject(refusal('a.js'));
  for (const command of ['init', 'add .', 'commit -m first']) succeeded(git(root, ...command.split(' ')));
  write(root, { 'a.js': 'process.env.B;', 'new.js': 'process.env.C;' });
  expect(objenv(root, 'migrate --write')).toMatchObject(refusal('a.js, new.js'));
  expect(existsSync(join(root, 'src'))).toBe(false);
  for (const command of ['add .', 'commit -m second']) succeeded(git(root, ...command.split(' ')));
  write(root, { 'notes.txt': 'Not touched, so it does not matter.' });
  expect(succeeded(objenv(root, 'migrate --write'))).toContain('Moved 2 reads');
});

test('a failure puts back what was written', () => {
  // The draft's name, which is longer, is over the limit of the file system.
  const long = `${'z'.repeat(250)}.js`;
  const root = oldApp({ 'a.js': 'process.env.A;', [long]: 'process.env.B;' });
  expect(objenv(root, 'migrate --write --allow-dirty')).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('cannot be written'),
  });
  expect([read(root, 'a.js'), readdirSync(root).includes('src')]).toEqual(['process.env.A;', false]);
});

test('--from and --dir, and a folder that is in use', () => {
  const root = oldApp({ 'a.js': "process.env.A === 'true';", values: 'A=1', 'src/environments/Test.js': 'mine' });
  expect(objenv(root, 'migrate --from nope')).toMatchObject({ status: 2, stderr: expect.stringContaining('nope') });
  expect(objenv(root, 'migrate')).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('Test.js is in the way'),
  });
  expect(migrate(root, '--from', 'values', '--dir', 'settings').variables).toMatchObject([
    { name: 'A', type: 'string' },
  ]);
  succeeded(objenv(root, 'check'));
});

test('init points to migrate, which then adds to its classes', () => {
  const root = oldApp({ 'a.js': 'console.log(process.env.A);' });
  expect(succeeded(objenv(root, 'init'))).toContain('npx objenv migrate');
  expect(movedNames(migrate(root))).toEqual(['A']);
  expect(run(root, 'a.js', { A: 'a' })).toBe('a\n');
  expect(succeeded(objenv(root, 'init'))).not.toContain('migrate');
});

test("the manual's ESLint recipe keeps new reads out", () => {
  const [, config] = /^```mjs\n([^]*?)^```/m.exec(read(CHECKOUT, 'docs/migrating.md'));
  const root = oldApp({
    'eslint.config.mjs': config,
    'src/dot.js': 'process.env.A;',
    'src/pattern.js': 'const { env } = process;',
    'src/named.js': "import { env } from 'node:process';",
    'src/fine.js': "import { exit } from 'node:process';\nprocess.cwd();",
    'src/a.test.js': 'process.env.A = 1;',
    'src/environments/index.js': 'process.env.A;',
  });
  const { stdout } = node(root, [join(CHECKOUT, 'node_modules/eslint/bin/eslint.js'), '--format', 'json', 'src']);
  const failing = JSON.parse(stdout).filter(({ errorCount }) => errorCount);
  expect(failing.map(({ filePath }) => filePath.slice(root.length))).toEqual([
    '/src/dot.js',
    '/src/named.js',
    '/src/pattern.js',
  ]);
});

terminalTest('shows progress on a terminal', async () => {
  const root = oldApp({ 'a.js': 'process.env.A;' });
  // This preload keeps the line from being cleared.
  write(root, {
    '.keep.cjs':
      "const { write } = process.stderr;\nprocess.stderr.write = function (text, ...rest) { return write.call(this, text.replace('\\r\\x1b[K', '\\n'), ...rest); };",
  });
  await inTerminal(
    root,
    'migrate --json > /dev/null',
    async ({ waitFor }) => expect(await waitFor(/exit=0/)).toContain('Reading file 1 of 2'),
    'NODE_OPTIONS="-r ./.keep.cjs"',
  );
});

test.each(['javascript', 'typescript'])('a %s app that an earlier release migrated takes more reads', (language) => {
  const root = oldApp({});
  cpSync(join(CHECKOUT, `test/fixtures/format-2/migrate-${language}`), root, { recursive: true });
  const extension = language === 'javascript' ? 'js' : 'ts';
  write(root, { [`src/more.${extension}`]: 'console.log(process.env.ADMIN_PORT || 81);' });
  expect(movedNames(migrate(root))).toEqual(['ADMIN_PORT']);
  expect(run(root, [TSX, `src/more.${extension}`], { ADMIN_PORT: '82' })).toBe('82\n');
  succeeded(objenv(root, 'check'));
});

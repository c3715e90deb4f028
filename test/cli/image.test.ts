import { cpSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { write } from '../support/files';
import { app, appEnvironment, node, objenv, project, succeeded, TSC } from '../support/project';

const SETTINGS = `retries = 3; remoteTimeoutSeconds() { return 5; } uploadBucket(): string { return this.mustImplement(); }
  publicSettings() { return { port: this.vars.PORT }; }`;
const classes = {
  'AppEnvironment.ts': appEnvironment('PORT: v.port().default(1), JWT_SECRET: v.string().optional()', SETTINGS),
};

describe('with only the compiled classes', () => {
  const built = app(classes, { 'src/main.ts': 'export {};' });
  const flags = ['--rootDir', 'src', '--outDir', 'dist', '--skipLibCheck', '--types', 'node'];
  beforeAll(() => succeeded(node(built, [TSC, ...flags])));

  function image(output, manifest = {}) {
    const root = project({ 'package.json': manifest });
    cpSync(join(built, 'dist'), join(root, output), { recursive: true });
    return root;
  }

  test('run, check, show, about and public work', () => {
    const root = image('dist');
    const output = (words) => succeeded(objenv(root, words, { env: { APP_ENV: 'production' } }));
    expect(output('run -- printenv PORT')).toBe('1\n');
    expect(output('check --strict')).toContain('Production would start');
    expect(output('check --all')).toContain('All 4 classes');
    expect(output('show')).toMatch(/retries +3 +AppEnvironment[^]*uploadBucket\(\).*ProductionEnvironment/);
    expect(output('about')).toContain('Production  ← chosen');
    expect(output('public')).toBe('{"port":1}\n');
    const refused = objenv(root, 'run -e production -- echo ran', { env: { JWT_SECRET: 'changeme' } });
    expect(refused).toMatchObject({ status: 1, stdout: '', stderr: expect.stringContaining('placeholder') });
  });

  test.each([
    ['dist/src', {}, ''],
    ['server', { main: './server/main.js' }, ''],
    ['build', { objenv: { directory: 'app/environments' } }, ''],
    ['elsewhere', {}, ' --dir elsewhere/environments'],
  ])('they are found in %s', (output, manifest, flag) => {
    expect(succeeded(objenv(image(output, manifest), `check${flag}`, { env: { NODE_ENV: 'development' } }))).toContain(
      'would start',
    );
  });

  test('a bundle has none, and the error says what to copy', () => {
    const root = project({ 'dist/main.js': 'throw new Error("ran")' });
    expect(objenv(root, 'run -- echo').stderr).toMatch(/A bundle has none: copy src\/environments/);
    expect(objenv(root, 'show --dir dist').stderr).toMatch(/--dir names dist, which has no index/);
  });
});

test.each(['"@tsconfig/node20/tsconfig.json"', '["./base.json", "./.svelte-kit/tsconfig.json"]'])(
  'a tsconfig that extends %s, which is absent, stops no command',
  (parent) => {
    const root = project({
      'tsconfig.json': `{ // A comment.\n "extends": ${parent}, "compilerOptions": { "paths": { "@/*": ["./src/*"] } } }`,
      'base.json': { extends: 'pruned' },
      'src/five.ts': 'export const five = 5;',
    });
    expect(objenv(root, 'init').stderr).toBe('');
    const importing = (path) => `import { five } from '${path}';\n${appEnvironment('A: v.port().default(five)')}`;
    write(root, { 'src/environments/AppEnvironment.ts': importing('@/five') });
    expect(objenv(root, 'run -- printenv A').output).toBe('5\n');
    rmSync(join(root, 'src/five.ts'));
    expect(objenv(root, 'check').stderr).toMatch(/failed to load[^]*The tsconfig extends .*, which is not here/);
  },
);

test("check knows the sample file's secrets, also with --from", () => {
  const root = app(classes, {
    '.env.example': '# JWT_SECRET=Zq8vN2mR7tLp4WxK',
    'live.env': 'JWT_SECRET=Zq8vN2mR7tLp4WxK',
  });
  const env = { JWT_SECRET: 'Zq8vN2mR7tLp4WxK' };
  for (const result of [
    objenv(root, 'check -e production', { env }),
    objenv(root, 'check -e production --from live.env'),
  ])
    expect(result).toMatchObject({
      status: 1,
      stdout: expect.stringContaining('JWT_SECRET is the value in .env.example'),
    });
  expect(objenv(root, 'check --strict', { env }).status).toBe(0);
});

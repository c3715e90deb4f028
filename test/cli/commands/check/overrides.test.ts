import { commitAll } from '../../../support/revisions';
import { app, appEnvironment, git, objenv, subclass, succeeded } from '../../../support/project';
import { write } from '../../../support/files';

const check = (root, words) => JSON.parse(objenv(root, `check ${words} --json`).stdout);

function withAda(ada, declarations = 'POOL: v.integer().default(1)') {
  const root = app({ 'AppEnvironment.ts': appEnvironment(declarations, 'timeoutSeconds() { return 1; }') });
  write(root, { 'src/environments/users/AdaDevelopment.ts': ada });
  succeeded(objenv(root, 'sync'));
  return root;
}

test('an override of a setting that was renamed fails the check of its owner, and warns the others', () => {
  const root = withAda(subclass('AdaDevelopment', 'Development', 'override timeout() { return 9; }', { path: '../' }));
  expect(check(root, '--user ada')).toMatchObject({ ok: false, problems: [{ code: 'overrides-nothing' }] });
  expect(check(root, '--user bo')).toMatchObject({ ok: true, warnings: [{ code: 'overrides-nothing' }] });
});

test("a developer's default that loses to a committed file is a warning", () => {
  const root = withAda(`import { Development } from '../Development';
    export class AdaDevelopment extends Development.withDefaults({ POOL: 9 }) {}`);
  write(root, { '.env.development': 'POOL=2', '.gitignore': 'node_modules\n*.local' });
  git(root, 'init');
  commitAll(root);
  expect(check(root, '--user ada').warnings).toMatchObject([{ code: 'lost-default' }]);
  expect(check(root, '--user bo').warnings).toEqual([]);
  write(root, { '.env.development.local': 'POOL=3' });
  expect(check(root, '--user ada').warnings).toEqual([]);
});

test.each(["v.integer().default(0).check((count) => count > 0, 'must be positive')", 'v.integer().default(0).min(1)'])(
  'check --all fails on %s',
  (declaration) => {
    const root = app({ 'AppEnvironment.ts': appEnvironment(`POOL: ${declaration}`) });
    expect(objenv(root, 'check --all')).toMatchObject({ status: 1, stdout: expect.stringMatching(/POOL.*default/) });
  },
);

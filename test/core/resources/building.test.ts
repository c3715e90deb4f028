import { existsSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import {
  bindEnvironment,
  closeResources,
  createEnvironment,
  defineResources,
  Environment,
  v,
} from 'objectified-environments';
import { once } from 'objectified-environments/decorators';
import { reloadVariables } from 'objectified-environments/stores';
import { overrideSettings, overrideVariables } from 'objectified-environments/testing';
import { exposed, thrownBy } from '../../support/errors';
import { read, write } from '../../support/files';
import { app, node, objenv, subclass, succeeded, TSC } from '../../support/project';

let closed;
beforeEach(() => (closed = []));
afterEach(() => closeResources().catch(() => undefined));
const close = ({ name }) => closed.push(name);

class App extends Environment.withVariables({ DB: v.url().secret().default('x://app:Zq8vN2mR@db') }) {
  static {
    defineResources(this, { db: close, cache: close });
  }
  db() {
    return { name: 'db', url: this.vars.DB };
  }
  async cache() {
    await sleep(5);
    return { name: 'cache', db: this.db() };
  }
}

const bind = (Development, source = {}) => bindEnvironment({ environments: { Development } }, { source });
/** A subclass of App with these methods, all of them resources. */
function withMethods(methods, closers = {}) {
  class Extended extends App {}
  Object.assign(Extended.prototype, methods);
  defineResources(Extended, { ...Object.fromEntries(Object.keys(methods).map((name) => [name, close])), ...closers });
  return Extended;
}

class Overriding extends App {
  db() {
    return { ...super.db(), isTraced: true };
  }
}
class WithField extends App {
  db = () => ({ name: 'db' });
}
class WithOnce extends App {
  @once
  db() {
    return { name: 'db' };
  }
}

test.each([
  ['a class', () => bind(App)],
  ['an override that calls super', () => bind(Overriding)],
  ['an override that is a field', () => bind(WithField)],
  ['an override with @once', () => bind(WithOnce)],
  ['a part', () => bind(Environment.including(Overriding))],
  ['an instance from new', () => new Overriding()],
])('%s builds once for each instance, and afresh after a close', async (_, make) => {
  const [instance, other] = [make(), make()];
  const db = instance.db();
  expect([instance.db() === db, other.db() === db, instance.cache() === instance.cache()]).toEqual([true, false, true]);
  await instance.cache();
  await closeResources(instance);
  expect([closed, instance.db() === db, Object.keys(instance)]).toEqual([['cache', 'db'], false, []]);
});

test('a class with no resources gets nothing', () => {
  expect(Object.getOwnPropertyNames(bind(Environment))).toEqual(['vars', 'context']);
});

test.each([false, true])('after a failure, the next call tries again (async: %s)', async (isAsync) => {
  const build = jest.fn(() => ({ name: 'flaky' })).mockImplementationOnce(() => JSON.parse('{'));
  const bound = bind(withMethods({ flaky: isAsync ? async () => build() : () => build() }));
  await expect((async () => bound.flaky())()).rejects.toThrow();
  expect(await bound.flaky()).toBe(await bound.flaky());
  await closeResources();
  expect([closed, build.mock.calls.length]).toEqual([['flaky'], 2]);
});

test('a result that is undefined is kept too', () => {
  const none = jest.fn();
  const bound = bind(withMethods({ none }));
  expect([bound.none(), bound.none(), none.mock.calls.length]).toEqual([undefined, undefined, 1]);
});

test("true uses the result's own disposer, and a subclass replaces a closer", async () => {
  const methods = {
    a: () => ({
      [Symbol.asyncDispose]: () => sleep(5).then(() => closed.push('async')),
      [Symbol.dispose]: () => closed.push('both'),
    }),
    b: () => ({ [Symbol.dispose]: () => closed.push('sync') }),
    c: () => null,
  };
  const bound = bind(withMethods(methods, { a: true, b: true, c: true, db: () => closed.push('replaced') }));
  for (const name of ['db', 'b', 'c', 'a']) bound[name]();
  await closeResources();
  expect(closed).toEqual(['sync', 'async', 'replaced']);
});

test('calls that overlap close nothing twice, and each waits for the end', async () => {
  const bound = bind(
    withMethods(
      {
        alias() {
          return this.db();
        },
      },
      { db: (db) => sleep(10).then(() => close(db)) },
    ),
  );
  await Promise.all([bound.cache(), bound.alias()]);
  void closeResources();
  await closeResources('not an environment');
  expect(closed).toEqual(['cache', 'db']);
});

describe('as a hook', () => {
  afterEach(closeResources);
  test('it takes no callback, and needs no bound instance', () => expect(closeResources).toHaveLength(0));
});

test('a closer that fails stops no other, and its secret is masked', async () => {
  const bound = bind(
    withMethods(
      { last: () => ({ name: 'last' }) },
      { db: ({ url }) => Promise.reject(new Error(`lost ${url}`)), last: () => JSON.parse('{') },
    ),
  );
  await bound.cache();
  bound.last();
  const error = await closeResources().catch((thrown) => thrown);
  expect(error).toMatchObject({
    code: 'OBJENV_CLOSE_FAILED',
    message: expect.stringMatching(/last\(\): .*\n +db\(\): lost \[secret\]/),
  });
  expect([closed, exposed(error).includes('Zq8vN2mR')]).toEqual([['cache'], false]);
  await closeResources();
});

test('a fake is used as it is, and is not closed', async () => {
  const bound = bind(App);
  const real = bound.db();
  {
    using _fake = overrideSettings({ db: () => ({ name: 'fake' }) });
    expect([(await bound.cache()).db.name, bound.db() === bound.db()]).toEqual(['fake', false]);
  }
  expect(bound.db()).toBe(real);
  await closeResources();
  expect(closed).toEqual(['cache', 'db']);
});

test('a changed variable reaches a resource only after a close', async () => {
  const source = { DB: 'x://first' };
  const bound = bind(App, source);
  const urls = [bound.db().url];
  source.DB = 'x://reloaded';
  for (const change of [
    reloadVariables,
    closeResources,
    () => overrideVariables({ DB: 'x://given' }),
    closeResources,
  ]) {
    await change();
    urls.push(bound.db().url);
  }
  expect(urls).toEqual(['x://first', 'x://first', 'x://reloaded', 'x://reloaded', 'x://given']);
});

test('a cycle is named', async () => {
  const bound = bind(
    withMethods({
      async a() {
        return this.b();
      },
      b() {
        return this.a();
      },
    }),
  );
  await expect(bound.a()).rejects.toThrow('a() -> b() -> a()');
});

test('an argument is refused only if the method would have read it', () => {
  const methods = { named: (name = 'primary') => ({ name }), rest: (...names) => ({ name: names[0] }) };
  const bound = bind(withMethods(methods));
  expect([bound.named().name, bound.named(undefined).name, ['x'].map(bound.db)[0].name]).toEqual([
    'primary',
    'primary',
    'db',
  ]);
  for (const name of Object.keys(methods)) expect(() => bound[name]('replica')).toThrow(/takes no argument/);
});

test('a resource may be a guard or abstract', () => {
  jest.spyOn(process, 'emitWarning').mockImplementation(() => undefined);
  abstract class Root extends Environment {
    static {
      defineResources(this, { mailer: true, queue: true });
    }
    mailer() {
      return this.mustImplement();
    }
    abstract queue();
  }
  const bound = bind(
    class extends Root {
      queue() {
        return {};
      }
    },
  );
  expect(() => bound.mailer()).toThrow(/does not implement mailer/);
  expect(bound.queue()).toBe(bound.queue());
  expect(thrownBy(() => bind(Root))).toMatchObject({
    code: 'OBJENV_USAGE',
    message: expect.stringContaining('queue, which is no method'),
  });
});

test.each([
  [{ cahce: true }, /cahce, which is no method of the class\. Did you mean cache/],
  [{ shard: true }, /shard, which has parameters/],
  [{ size: true }, /size, which is a getter/],
  [{ db: false }, /function that closes db/],
  [{ db: { chek: close } }, /takes close and check for db, and not chek/],
  [{ db: { check: true } }, /function as the check of db/],
  [undefined, /takes a subclass of Environment and an object/],
])('%j is a usage error', (closers, message) => {
  class Wrong extends App {
    shard(index) {
      return index;
    }
    get size() {
      return 1;
    }
  }
  expect(() => defineResources(Wrong, closers)).toThrow(message);
});

test('what a failing constructor has built is closed', () => {
  class Development extends App {
    parsed = JSON.parse(this.db().name);
  }
  expect(() => createEnvironment({ environments: { Development } }, { source: {} })).toThrow(/constructor/);
  expect(closed).toEqual(['db']);
});

describe('the command', () => {
  const root = (members = '', files = {}) =>
    app(
      {
        'AppEnvironment.ts': `import { appendFileSync, rmSync } from 'node:fs';
import { defineResources, Environment } from 'objectified-environments';
export abstract class AppEnvironment extends Environment {
  static { defineResources(this, { db: (timer) => { clearInterval(timer); appendFileSync('log', 'closed\\n'); } }); }
  db() { appendFileSync('log', 'built\\n'); return setInterval(() => {}, 1000); }
  hasRef() { return this.db().hasRef(); }
  async later() { await null; return this.db().hasRef(); }
  uploadBucket(): string { return 'bucket'; }
  purgeCache(): Promise<void> { return Promise.resolve(rmSync('cache')); }
}`,
        'Development.ts': subclass(
          'Development',
          'LocalEnvironment',
          `viaSuper() { return super.db().hasRef(); } ${members}`,
        ),
      },
      { cache: '', ...files },
    );

  test.each(['', 'eager = this.db();'])('--values builds no resource, with %j', (members) => {
    const cwd = root(members);
    const { stdout } = objenv(cwd, 'show --values');
    expect(stdout).toMatch(/db\(\) [^]*\(resource\)[^]*hasRef\(\) .*needs the resource/);
    const { settings } = JSON.parse(succeeded(objenv(cwd, 'diff development test --values --json')));
    expect([existsSync(join(cwd, 'log')), settings.some(({ name }) => name === 'db' || name === 'hasRef')]).toEqual([
      false,
      false,
    ]);
  });

  test('check closes what a constructor builds', () => {
    const cwd = root('eager = this.db();');
    succeeded(objenv(cwd, 'check'));
    expect(read(cwd, 'log')).toBe('built\nclosed\n');
  });

  test('check --connect runs the checks and closes, and plain check builds nothing', () => {
    const cwd = root(
      `static { defineResources(this, { db: { check: () => process.env.STRAY ? void Promise.reject(new Error('Lost.')) : !process.env.DOWN } }); }`,
    );
    const path = 'src/environments/Development.ts';
    write(cwd, { [path]: `import { defineResources } from 'objectified-environments';\n${read(cwd, path)}` });
    succeeded(objenv(cwd, 'check'));
    expect(existsSync(join(cwd, 'log'))).toBe(false);
    expect(succeeded(objenv(cwd, 'check --connect'))).toContain('db() answered.');
    const { status, stdout } = objenv(cwd, 'check --connect --json', { env: { DOWN: '1' } });
    expect([status, JSON.parse(stdout).problems]).toEqual([
      1,
      [{ code: 'resource', message: expect.stringContaining('db(): Its check returned false.') }],
    ]);
    expect(read(cwd, 'log')).toBe('built\nclosed\n'.repeat(2));
    expect(objenv(cwd, 'check --connect', { env: { STRAY: '1' } })).toMatchObject({
      status: 1,
      stdout: expect.stringContaining('unhandled, which would end the app: Lost.'),
    });
    expect(succeeded(objenv(cwd, 'check --connect -e test'))).toMatch(
      /skipped db\(\): it has no check[^]*No resource answered/,
    );
  });

  test('with compiled classes, --values calls nothing that is not named, and says so', () => {
    const cwd = root('', {
      'tsconfig.json': {
        compilerOptions: {
          module: 'nodenext',
          target: 'es2022',
          types: ['node'],
          skipLibCheck: true,
          rootDir: 'src',
          outDir: 'dist',
        },
      },
    });
    succeeded(node(cwd, [TSC]));
    rmSync(join(cwd, 'src'), { recursive: true });
    expect(objenv(cwd, 'show --values')).toMatchObject({
      status: 0,
      stderr: expect.stringContaining('Name those to call'),
    });
    expect(objenv(cwd, 'show uploadBucket --values').stdout).toContain("uploadBucket(): 'uploads-local'");
    expect(existsSync(join(cwd, 'cache'))).toBe(true);
  });

  describe('check, on a development dependency', () => {
    const manifest = { dependencies: { real: '1' }, devDependencies: { '@fake/mail': '1', real: '1' } };
    const cwd = app(
      {},
      {
        'package.json': manifest,
        'node_modules/@fake/mail/smtp.js': 'exports.Fake = class {};',
        'node_modules/real/index.js': '',
        'src/fakes.ts': "import 'real'; export { Fake } from '@fake/mail/smtp';",
      },
    );
    function warningsWith(line, body) {
      write(cwd, {
        'src/environments/Test.ts': `${line}\n${subclass('Test', 'LocalEnvironment', `async mailer() { ${body} }`)}`,
      });
      return JSON.parse(objenv(cwd, 'check --all --json').stdout).warnings.map(({ message }) => message);
    }

    test.each([
      [
        "import { Fake } from '@fake/mail/smtp';",
        /^src\/environments\/Test.ts imports @fake\/mail.*await import\('@fake\/mail'\) inside an async resource/,
      ],
      ["import { Fake } from '../fakes';", /Test.ts -> src\/fakes.ts imports @fake\/mail/],
    ])('warns of %s', (line, message) =>
      expect(warningsWith(line, 'return new Fake();')).toEqual([expect.stringMatching(message)]),
    );

    test.each([
      ["import type { Fake } from '@fake/mail/smtp';", 'return {} as Fake;'],
      ["import { Fake } from '../fakes';", 'return {} as Fake;'],
      ['', "return import('@fake/mail/smtp');"],
    ])('is silent on %s %s', (line, body) => expect(warningsWith(line, body)).toEqual([]));
  });
});

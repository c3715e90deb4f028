import { write } from '../../support/files';
import { app, node, objenv, project, succeeded, TSC } from '../../support/project';

const classes = {
  'AppEnvironment.ts': `
import { Environment, v } from 'objectified-environments';
import { once, setting, variable } from 'objectified-environments/decorators';

export abstract class AppEnvironment extends Environment.withVariables({ NAME: v.string().default('shop') }) {
  @variable('PORT', v.port().default(3000)) port!: number;
  @variable('LOGIN', v.string().secret()) readonly login!: string;
  @variable('LABEL', v.string().optional()) label: string | undefined = 'initial';
  attempts = 0;

  @setting({ description: 'Where uploads go.' }) uploadBucket(): string { return this.mustImplement(); }
  @setting({ secret: true }) signature(): string { return 'inline-signature'; }
  @once pool(): object { return { port: this.port }; }
  @once get client(): object { return {}; }
  @once async connect(): Promise<number> {
    if (++this.attempts === 1) throw new Error('first');
    return this.attempts;
  }
}`,
  'Production.ts': `
import { v } from 'objectified-environments';
import { variable } from 'objectified-environments/decorators';
import { ProductionEnvironment } from './ProductionEnvironment';

export class Production extends ProductionEnvironment {
  @variable('REPLICAS', v.integer()) replicas!: number;
  override signature(): string { return 'production-signature'; }
}`,
};

const main = `
import { inspect } from 'node:util';
import { createEnvironment, Environment } from 'objectified-environments';
import { variable } from 'objectified-environments/decorators';
import { registry } from './environments/registry';

const attempt = (action: () => unknown) => { try { return action(); } catch (error) { return (error as Error).message; } };
const create = (source: object) => createEnvironment(registry, { source });
const app = create({ PORT: '80', LOGIN: 'hunter2' });
const lazy = create({ OBJENV_VALIDATE: 'lazy' });
const inferred = attempt(() => {
  class Development extends Environment {
    @variable('S') s!: string;
    @variable('N') n!: number;
    @variable('B') b!: boolean;
  }
  const { s, n, b } = createEnvironment({ environments: { Development } }, { source: { S: '1', N: '1.5', B: 'no' } });
  return [s, n, b];
});
app.connect().catch(async () => console.log(JSON.stringify({
  values: [app.port, app.login, app.label, create({ LOGIN: 'x', LABEL: 'set' }).label, lazy.port],
  lazy: attempt(() => lazy.login),
  production: attempt(() => create({ APP_ENV: 'production' })),
  printed: inspect(app) + JSON.stringify(app),
  once: [app.pool() === app.pool(), app.client === app.client, app.pool() === lazy.pool(), await app.connect(), await app.connect()],
  inferred,
})));`;

const root = app(classes, { 'src/main.ts': main });
const missingType = expect.stringContaining("@variable('S') on s has no type");

describe.each(['es2021', 'es2022'])('at %s', (target) => {
  test.each([
    ['standard decorators', {}, missingType],
    ['experimentalDecorators', { experimentalDecorators: true }, missingType],
    ['emitDecoratorMetadata', { experimentalDecorators: true, emitDecoratorMetadata: true }, ['1', 1.5, false]],
  ])('%s', (_, options, inferred) => {
    write(root, {
      'tsconfig.json': {
        compilerOptions: {
          module: 'nodenext',
          strict: true,
          skipLibCheck: true,
          types: ['node'],
          rootDir: 'src',
          outDir: 'out',
          target,
          ...options,
        },
      },
    });
    succeeded(node(root, [TSC]));
    expect(JSON.parse(succeeded(node(root, ['out/main.js'])))).toEqual({
      values: [80, 'hunter2', 'initial', 'set', 3000],
      lazy: expect.stringMatching(/Missing\s+LOGIN/),
      production: expect.stringMatching(/2 variables[^]*LOGIN[^]*REPLICAS/),
      printed: expect.not.stringContaining('hunter2'),
      once: [true, true, false, 2, 2],
      inferred,
    });
  });
});

test('the command sees them', () => {
  const env = { LOGIN: 'hunter2', REPLICAS: '3' };
  const shown = succeeded(objenv(root, 'show -e production --values --json', { env }));
  const { settings, variables } = JSON.parse(shown);
  expect(variables).toContainEqual(expect.objectContaining({ name: 'REPLICAS', class: 'Production', value: 3 }));
  expect(settings).toContainEqual(expect.objectContaining({ name: 'port', value: '3000' }));
  expect(settings).toContainEqual(expect.objectContaining({ name: 'uploadBucket', description: 'Where uploads go.' }));
  const compared = succeeded(objenv(root, 'diff development production', { env }));
  expect(compared).toMatch(/signature\(\)[^]*Where uploads go\.|Where uploads go\.[^]*signature\(\)/);
  expect(shown + compared).not.toMatch(/hunter2|-signature/);
  expect(objenv(root, 'check').stdout).toMatch(/Missing\s+LOGIN/);
});

test.each([
  [true, 0],
  [false, 2],
])(
  'with emitDecoratorMetadata %s, the command infers a type only if the app would',
  (emitDecoratorMetadata, status) => {
    const source = classes['Production.ts'].replace(', v.integer()', '');
    const inferring = app(
      { 'Production.ts': source },
      { 'tsconfig.json': { compilerOptions: { experimentalDecorators: true, emitDecoratorMetadata } } },
    );
    expect(objenv(inferring, 'check -e production', { env: { REPLICAS: '1' } }).status).toBe(status);
  },
);

test.each([
  ['es2021', false],
  ['es2022', true],
])('with experimentalDecorators at %s, a field has its value in constructors', (target, isProxy) => {
  const compilerOptions = {
    module: 'nodenext',
    target,
    experimentalDecorators: true,
    types: ['node'],
    skipLibCheck: true,
  };
  const source = `
    import { types } from 'node:util';
    import { bindEnvironment, createEnvironment, Environment, v } from 'objectified-environments';
    import { variable } from 'objectified-environments/decorators';
    import { overrideSettings } from 'objectified-environments/testing';
    class Plain extends Environment {
      @variable('PORT', v.port().default(80)) port!: number;
      @variable('LABEL', v.string().optional()) label = 'initial';
      next() { return this.port + 1; }
    }
    class Development extends Plain {
      #early = this.next();
      seen: unknown[];
      constructor() { super(); this.seen = [this.port, this.label, this.#early]; }
    }
    const bound = bindEnvironment({ environments: { Development } });
    const plain = createEnvironment({ environments: { Development: Plain } });
    overrideSettings<Development>({ port: 1 });
    console.log(JSON.stringify([bound.seen, new Development().seen, bound.next(), types.isProxy(bound), types.isProxy(plain)]));`;
  const folder = project({ 'tsconfig.json': { compilerOptions }, 'main.ts': source });
  succeeded(node(folder, [TSC]));
  const seen = [80, 'initial', 81];
  expect(JSON.parse(succeeded(node(folder, ['main.js'])))).toEqual([seen, seen, 2, isProxy, false]);
});

import { read, write } from '../../../support/files';
import { node, objenv, succeeded, TSC } from '../../../support/project';
import { LIBRARIES, migrate, migrateAlike, movedNames, oldApp, reasons, run } from './support';

const APP = 'src/environments/AppEnvironment';
const ZOD = "const { z } = require('zod');";
const SCHEMA = `${ZOD}\nconst schema = z.object({ A: z.string().min(1) });`;
const ENVALID = "const { cleanEnv, str, testOnly, url } = require('envalid');";
const t3 = (options) =>
  `${ZOD}\nconst { createEnv } = require('@t3-oss/env-core');\nexports.env = createEnv({ server: { A: z.string().min(1) }, runtimeEnv: process.env, ${options} });`;
const schemaApp = (files, packages = {}) => oldApp(files, { ...LIBRARIES, ...packages });

test('the modules keep their exports and their exact types, and no other file changes', () => {
  const modules = {
    zod: `import { z } from 'zod';
      enum Level { Low = 'low', High = 'high' }
      const flag = z.string().transform((text) => text === 'true');
      const schema = z.object({
        PORT: z.coerce.number().default(80), // Behind the proxy.
        LEVEL: z.enum(Level).default(Level.Low),
        TLS: flag.optional(),
        API_TOKEN: z.string().min(1),
      });
      export type Env = z.infer<typeof schema>;
      export interface Wider extends z.infer<typeof schema> { more: 1 }
      const parsed = schema.safeParse(process.env);
      if (!parsed.success) {
        console.error(z.prettifyError(parsed.error));
        process.exit(1);
      }
      export const env = parsed.data;`,
    t3: `import { createEnv } from '@t3-oss/env-core';
      import * as z from 'zod';
      export const env = createEnv({
        server: { PORT: z.coerce.number().default(80), API_TOKEN: z.string(), NOTE: z.string().default('') },
        runtimeEnv: { PORT: process.env.PORT, API_TOKEN: process.env.API_TOKEN, NOTE: process.env.NOTE },
        emptyStringAsUndefined: true,
      });`,
    envalid: `import { cleanEnv, port, str } from 'envalid';
      export const env = cleanEnv(process.env, {
        NODE_ENV: str({ choices: ['production', 'qa'], default: 'qa' }),
        PORT: port({ default: 80, devDefault: 3000 }),
        API_TOKEN: str(),
      });`,
    joi: `import Joi from 'joi';
      const { error, value } = Joi.object({ PORT: Joi.number().default(80), API_TOKEN: Joi.string().min(1) })
        .validate(process.env, { allowUnknown: true });
      if (error) throw error;
      export const env = { PORT: value.PORT as string, API_TOKEN: value.API_TOKEN.trim() as string };`,
  };
  const types = {
    zod: '{ PORT: number; LEVEL: typeof env.LEVEL; TLS?: boolean | undefined; API_TOKEN: string }',
    t3: '{ readonly PORT: number; readonly API_TOKEN: string; readonly NOTE: string }',
    envalid: `{ readonly NODE_ENV: 'production' | 'qa'; readonly PORT: number; readonly API_TOKEN: string; readonly isDev: boolean;
      readonly isDevelopment: boolean; readonly isProd: boolean; readonly isProduction: boolean; readonly isTest: boolean }`,
    joi: '{ PORT: string; API_TOKEN: string }',
  };
  const names = Object.keys(modules);
  const root = schemaApp(
    {
      'package.json': { type: 'module' },
      'tsconfig.json': {
        compilerOptions: {
          module: 'nodenext',
          strict: true,
          noUnusedLocals: true,
          declaration: true,
          skipLibCheck: true,
          types: ['node'],
        },
      },
    },
    { joi: 'joi-17' },
  );
  // A package each, so that one run of tsc checks them all.
  for (const name of names) {
    write(root, {
      [`${name}/package.json`]: { type: 'module' },
      [`${name}/tsconfig.json`]: { extends: '../tsconfig.json' },
      [`${name}/src/env.ts`]: modules[name].replace(/^ {6}/gm, ''),
      [`${name}/src/main.ts`]: `import { env } from './env.js';
        type Flat<T> = { [Key in keyof T]: T[Key] };
        type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;
        export const same: Same<Flat<typeof env>, ${types[name]}> = true;
        console.log(env.PORT, env.API_TOKEN);`,
    });
  }
  write(root, {
    'zod/src/mock.ts':
      "import type { Env, Wider } from './env.js';\nexport const mock = ({ PORT, LEVEL }: Wider): Env => ({ PORT, LEVEL, API_TOKEN: '' });",
  });
  expect(node(root, [TSC, '--noEmit']).output).toBe('');
  for (const name of names) {
    const { files, schemas } = migrate(`${root}/${name}`);
    expect([schemas[0].cause, files.filter(({ change }) => change === 'update').map(({ file }) => file)]).toEqual([
      null,
      ['src/env.ts'],
    ]);
    expect(read(root, `${name}/src/env.ts`)).not.toMatch(/zod|Joi\.object|envalid|createEnv|\bany\b/);
  }
  // Each package declares the global, which clashes only because they are compiled together.
  expect(node(root, [TSC]).output.replace(/.*TS2403.*'objenv'.*\n/g, '')).toBe('');
  for (const name of names) expect(run(root, `${name}/src/main.js`, { API_TOKEN: 't' })).toBe('80 t\n');
  expect(read(root, `zod/${APP}.ts`)).toMatch(/\/\/ Behind the proxy\.\n +PORT: [^]*API_TOKEN: .*secret\(\),/);
});

test.each([
  ['a try that stops', `${SCHEMA}\ntry { exports.env = schema.parse(process.env); } catch { process.exit(1); }`],
  [
    'a function that runs once',
    `${SCHEMA}\nfunction load() {\n  const { success, data } = schema.safeParse(process.env);\n  if (!success) throw new Error('no');\n  return data;\n}\nexports.env = load();`,
  ],
  ['an arrow function', `${SCHEMA}\nconst load = () => schema.parse(process.env);\nexports.env = load();`],
  [
    'spreads and extend()',
    `${ZOD}\nconst base = { A: z.string() };\nexports.env = z.object({ ...base }).extend({ B: z.string().default('b') }).parse(process.env);`,
  ],
  ['an exported schema', `${SCHEMA}\nexports.schema = schema;\nexports.env = schema.parse(process.env);`],
  [
    'undeclared names',
    `${SCHEMA}\nconst all = schema.passthrough().parse(process.env);\nexports.env = { other: all.OTHER };`,
  ],
  [
    "envalid's accessors",
    `${ENVALID}\nconst env = cleanEnv(process.env, { A: str() });\nexports.env = [env.isProd, env.isDev];`,
  ],
])('%s is carried over, and what was required stays required', (_, source) => {
  const root = schemaApp({ 'env.js': source, 'app.js': "console.log(require('./env').env);" });
  const report = migrateAlike(root, 'app.js', [
    { A: 'a', OTHER: 'o' },
    { A: 'a', NODE_ENV: 'development' },
  ]);
  expect(report.schemas).toMatchObject([{ cause: null }]);
  expect(node(root, ['app.js'])).toMatchObject({ status: 1, stderr: expect.stringContaining('OBJENV_INVALID') });
  expect(migrate(root).files).toEqual([]);
});

const PARSE = 'exports.env = schema.parse(process.env);';
test.each([
  ['refine() works on the whole', `${SCHEMA}\nschema.refine((all) => all.A).parse(process.env);`],
  ['its option client', t3("clientPrefix: 'P_', client: { P_B: z.string() }")],
  ['its option extends', t3('extends: []')],
  ['its option skipValidation', t3('skipValidation: !!process.env[String("CI")]')],
  ['deletes a blank B', `${t3('emptyStringAsUndefined: true')}\n"B" in process.env;`, { '.env': 'B=' }],
  ['the app sets A', `${SCHEMA}\nprocess.env.A ||= 'a';\n${PARSE}`],
  ['not given process.env as it is', `${SCHEMA}\nschema.parse({ A: 'a', ...process.env });`],
  ['may start without it', `${SCHEMA}\nexports.load = () => schema.parse(process.env);`],
  ['may start without it', `${SCHEMA}\ntry { ${PARSE} } catch {}`],
  [
    'more with a failure than stop',
    `${SCHEMA}\nconst result = schema.safeParse(process.env);\nif (!result.success) console.warn(result.error);`,
  ],
  ['does not take its values', `${SCHEMA}\nschema.parse(process.env);`],
  ['before the .env files are loaded', `${SCHEMA}\n${PARSE}\nrequire('dotenv').config();`],
  ['several schemas', `${SCHEMA}\n${PARSE}`, { 'job.js': `${SCHEMA}\n${PARSE}` }],
  [
    "from the app's own ./limits",
    `${ZOD}\nconst { min } = require('./limits');\nexports.env = z.object({ A: z.string().min(min) }).parse(process.env);`,
  ],
  [
    'its fields use process.env',
    `${ZOD}\nexports.env = z.object({ A: z.string().default(process.env.NODE_ENV) }).parse(process.env);`,
  ],
  [
    'A depends on another',
    "const Joi = require('joi');\nconst { error } = Joi.object({ A: Joi.string().when('B', { then: Joi.required() }) }).validate(process.env);\nif (error) throw error;",
  ],
  ['its reporter', `${ENVALID}\ncleanEnv(process.env, { A: str() }, { reporter: () => {} });`],
  [
    'gives A the values',
    `${ENVALID}\nexports.env = cleanEnv(process.env, { A: url() });`,
    { '.env': 'A=localhost:80' },
  ],
])('a schema is left, with declarations to paste, where "%s"', (cause, source, files = {}) => {
  const { schemas, files: written } = migrate(schemaApp({ 'env.js': source, ...files }));
  expect([written, schemas[0]]).toMatchObject([
    [],
    { cause: expect.stringContaining(cause), declarations: [expect.stringMatching(/^A: /)] },
  ]);
});

test('the printed declarations work when they are pasted, and hold no secret', () => {
  const fields = [
    'A: z.coerce.number().default(5)',
    "STRIPE_KEY: z.string().startsWith('sk_').min(100).optional()",
    "JWT_SECRET: z.string().default('hunter2')",
    "B: z.string().default('x9f8a7s6d5f4g3h2j1')",
  ];
  const root = schemaApp({ 'env.js': `${ZOD}\nz.object({ ${fields} }).refine(Boolean).parse(process.env);` });
  const [printed, json] = ['migrate', 'migrate --json'].map((command) => succeeded(objenv(root, command)));
  expect(printed).toMatch(/The zod schema at env.js:2 stays[^]*startsWith\('sk_'\)[^]*JWT_SECRET may hold a secret/);
  expect(printed + json).not.toMatch(/hunter2|x9f8|\[secret\]/);
  const lines = JSON.parse(json).schemas[0].declarations.join('\n');
  const pasted = `${ZOD} const { readVariables, v } = require('objectified-environments'); readVariables({\n${lines}\n}).A`;
  expect(run(root, ['-p', pasted])).toBe('5\n');
});

test("a secret's default in a carried schema is reported, and masked in the diff", () => {
  const source = `${ZOD}\nexports.env = z.object({\n  // Was hunter2.\n  JWT_SECRET: z.string().default('hunter1'),\n  B: z.coerce.number().default(98765),\n}).parse(process.env);`;
  const output = succeeded(objenv(schemaApp({ 'env.js': source }), 'migrate --write --allow-dirty'));
  expect(output).toMatch(/default\(98765\)[^]*JWT_SECRET: its schema has a default[^]*Moved the zod schema of 2/);
  expect(output).not.toContain('hunter');
});

test('a value that the library took and its translation refuses is listed', () => {
  const refused = (source, packages) =>
    migrate(schemaApp({ 'env.js': source }, packages)).variables[0].differences.flatMap(({ input, after }) =>
      after === null ? input : [],
    );
  expect(refused(`${ENVALID}\nexports.env = cleanEnv(process.env, { A: url() });`)).toContain('db:5432');
  expect(refused(`${ENVALID}\nexports.env = cleanEnv(process.env, { A: str() });`)).toEqual(['']);
  const joi = `const Joi = require('joi');
    const { error, value } = Joi.object({ A: Joi.number().integer() }).validate(process.env, { allowUnknown: true });
    if (error) throw error;
    exports.a = value.A;`;
  expect(refused(joi, { joi: 'joi-17' })).toContain('1e3');
});

test('a schema whose library is not installed is named', () => {
  expect(migrate(oldApp({ 'env.js': `${SCHEMA}\n${PARSE}` })).schemas[0].cause).toContain(
    "Install the app's dependencies",
  );
});

test('devDefault and testOnly hold where they did, and nowhere else', () => {
  const root = schemaApp({
    '.env': 'NODE_ENV=qa',
    'app.js': `require('dotenv').config({ path: process.argv[2] ?? 'none' });\n${ENVALID}
      console.log(cleanEnv(process.env, { A: str({ devDefault: 'dev' }), B: str({ devDefault: testOnly('t') }) }).A);`,
  });
  const environments = [{ NODE_ENV: 'test' }, ...['development', 'staging'].map((NODE_ENV) => ({ NODE_ENV, B: 'b' }))];
  expect(migrateAlike(root, 'app.js', environments).schemas).toMatchObject([{ cause: null }]);
  expect(run(root, ['app.js', '.env'], { B: 'b' })).toBe('dev\n');
  for (const env of [{ B: 'b' }, { B: 'b', NODE_ENV: 'production' }, { NODE_ENV: 'development' }])
    expect(node(root, ['app.js'], { env }).stderr).toContain('OBJENV_INVALID');
});

test('a script that ran without the schema still does, and the names in its enum get classes', () => {
  const root = schemaApp({
    'env.js': `${ZOD}\nexports.env = z.object({ A: z.string(), NODE_ENV: z.enum(['live']) }).parse(process.env);`,
    'app.js': "require('./env');\nconsole.log(process.env.A, process.env.B);",
    'script.js': 'console.log(process.env.C);',
  });
  const report = migrateAlike(root, 'app.js', [{ A: 'a', NODE_ENV: 'live' }]);
  expect([movedNames(report), reasons(report)]).toEqual([['A', 'NODE_ENV', 'B'], ['script.js C required']]);
  expect([migrate(root).files, run(root, 'script.js')]).toEqual([[], 'undefined\n']);
});

test.each([
  ['convict', 'convict'],
  ['config', 'node-config'],
  ['env-var', 'env-var'],
])('%s is named, with its section of the manual', (module, name) => {
  const root = oldApp({ 'package.json': { dependencies: { [module]: '*' } }, 'app.js': `require('${module}');` });
  expect(succeeded(objenv(root, 'migrate'))).toMatch(RegExp(`${name} is used in app.js.*migrating.md#${name}`));
  expect(read(root, 'node_modules/objectified-environments/docs/migrating.md')).toMatch(RegExp(`^#+ ${name}$`, 'm'));
});

test('a schema that types ProcessEnv still compiles, beside reads that move now and later', () => {
  const compilerOptions = {
    module: 'nodenext',
    strict: true,
    noUnusedLocals: true,
    skipLibCheck: true,
    types: ['node'],
  };
  const root = schemaApp({
    'tsconfig.json': { compilerOptions },
    'src/env.ts': `import { z } from 'zod';
      const schema = z.object({ A: z.string() });
      export const env = schema.parse(process.env);
      declare global { namespace NodeJS { interface ProcessEnv extends z.infer<typeof schema> {} } }
      console.log(process.env.A.length, process.env.B);`,
  });
  expect(movedNames(migrate(root))).toEqual(['A', 'B']);
  expect(read(root, 'src/env.ts')).not.toContain('zod');
  expect(movedNames(migrate(write(root, { 'src/main.ts': "import './env.js';\nprocess.env.C;" })))).toEqual(['C']);
  expect([node(root, [TSC]).output, run(root, 'src/main.js', { A: 'abc' })]).toEqual(['', '3 undefined\n']);
});

test('a required library is not taken for the name of an environment', () => {
  const code = `const Joi = require('joi');
const { value, error } = Joi.object({ NODE_ENV: Joi.string().valid('qa', 'development').default('development') }).unknown().validate(process.env);
if (error) throw error;
console.log(value.NODE_ENV);`;
  const root = oldApp({ 'src/app.js': code }, LIBRARIES);
  migrate(root);
  const registry = read(root, 'src/environments/registry.js');
  expect([registry.includes('Qa'), registry.includes('Joi')]).toEqual([true, false]);
});

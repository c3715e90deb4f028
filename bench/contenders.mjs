// The same 50 variables for every contender: 20 texts, 10 integers, 10 booleans, 5 URLs and 5 choices.
const KINDS = [...Array(4).fill('text'), 'integer', 'integer', 'boolean', 'boolean', 'url', 'choice'];
const SAMPLES = { text: 'some-value', integer: 1234, boolean: true, url: 'https://api.example.com/v1', choice: 'b' };

export function variables(count) {
  return Array.from({ length: count }, (_, index) => ({
    name: `SETTING_${index}`,
    kind: KINDS[index % 10],
    value: SAMPLES[KINDS[index % 10]],
  }));
}

export const VARIABLES = variables(50);

/** An object literal with an entry for each variable. NAME in a declaration stands for the variable's name. */
function entries(declarations) {
  return `{\n${VARIABLES.map(({ name, kind }) => `  ${name}: ${declarations[kind].replaceAll('NAME', name)},`).join('\n')}\n}`;
}

const ours = entries({
  text: 'v.string()',
  integer: 'v.integer()',
  boolean: 'v.boolean()',
  url: 'v.url()',
  choice: "v.oneOf('a', 'b')",
});
const classes = (levels, statics = '', options = '') => `
  class App extends Environment.withVariables(${ours}) { values() { return this.vars; } }
  class Local extends App {} class Deployed extends App {${statics}}
  class Development extends Local {} class Test extends Local {} class Staging extends Deployed {} class Production extends Deployed {}
  class AcidBurnDevelopment extends Development {}
  const values = bindEnvironment({ environments: { Development, Test, Staging, Production }, ${levels} }${options}).values();`;
const t3 = (declarations) => `const values = createEnv({ runtimeEnv: process.env, server: ${entries(declarations)} });`;

/** `imports` maps a binding to its package, and `default:` marks a default export. The code must define `values`. */
export const CONTENDERS = [
  {
    name: 'objectified-environments',
    role: 'ours',
    imports: { '{ Environment, bindEnvironment, v }': 'objectified-environments' },
    code: classes(''),
  },
  {
    name: '  with a user override',
    role: 'variant',
    imports: { '{ Environment, bindEnvironment, v }': 'objectified-environments' },
    code: classes('users: { AcidBurnDevelopment }'),
  },
  {
    name: '  as init writes it',
    role: 'variant',
    hasPackage: true,
    imports: { '{ Environment, bindEnvironment, v }': 'objectified-environments' },
    code: classes('', 'static strict = true; static isolated = true;', ", { envFiles: 'app' }"),
  },
  {
    name: '  as init writes it, with an email()',
    role: 'variant',
    hasPackage: true,
    imports: { '{ Environment, bindEnvironment, v }': 'objectified-environments' },
    // An ordinary app: it uses one of the less common types too.
    code: classes('', 'static strict = true; static isolated = true;', ", { envFiles: 'app' }")
      .replace(
        'class App extends Environment',
        "class App extends Environment.withVariables({ SENDER: v.email().default('team@shop.example') })",
      )
      .replace('return this.vars;', 'const { SENDER, ...others } = this.vars; return others;'),
  },
  {
    name: 'envalid',
    imports: { '{ cleanEnv, str, num, bool, url }': 'envalid' },
    code: `const values = cleanEnv(process.env, ${entries({ text: 'str()', integer: 'num()', boolean: 'bool()', url: 'url()', choice: "str({ choices: ['a', 'b'] })" })});`,
  },
  {
    name: 't3-env with zod',
    imports: { '{ createEnv }': '@t3-oss/env-core', '{ z }': 'zod' },
    code: t3({
      text: 'z.string()',
      integer: 'z.coerce.number().int()',
      boolean: 'z.stringbool()',
      url: 'z.url()',
      choice: "z.enum(['a', 'b'])",
    }),
  },
  {
    name: 't3-env with valibot',
    imports: { '{ createEnv }': '@t3-oss/env-core', v: 'valibot' },
    code: t3({
      text: 'v.string()',
      integer: 'v.pipe(v.string(), v.toNumber(), v.integer())',
      boolean: 'v.pipe(v.string(), v.parseBoolean())',
      url: 'v.pipe(v.string(), v.url())',
      choice: "v.picklist(['a', 'b'])",
    }),
  },
  {
    name: 'convict',
    imports: { 'default:convict': 'convict' },
    code: `const values = convict(${entries(Object.fromEntries(Object.entries({ text: 'String', integer: "'int'", boolean: 'Boolean', url: 'String', choice: "['a', 'b']" }).map(([kind, format]) => [kind, `{ format: ${format}, default: null, env: 'NAME' }`])))}).validate().getProperties();`,
  },
  { name: 'node-config', imports: { 'default:config': 'config' }, code: "const values = config.get('app');" },
  {
    name: 'env-var',
    imports: { 'default:env': 'env-var' },
    code: `const values = ${entries(Object.fromEntries(Object.entries({ text: 'asString()', integer: 'asInt()', boolean: 'asBool()', url: 'asUrlString()', choice: "asEnum(['a', 'b'])" }).map(([kind, read]) => [kind, `env.get('NAME').required().${read}`])))};`,
  },
  {
    name: 'floor',
    role: 'floor',
    imports: { nothing: 'empty-package' },
    code: `const values = ${entries({ text: 'process.env.NAME', integer: 'Number(process.env.NAME)', boolean: "process.env.NAME === 'true'", url: 'process.env.NAME', choice: 'process.env.NAME' })};`,
  },
];

function emptyPackage(name) {
  return {
    [`node_modules/${name}/package.json`]: { name, exports: { import: './index.mjs', require: './index.js' } },
    [`node_modules/${name}/index.js`]: '',
    [`node_modules/${name}/index.mjs`]: '',
  };
}

/** node-config takes its mapping from files. The floor's package has an export map, as ours must. */
export const SUPPORT_FILES = {
  'config/default.json': { app: {} },
  'config/production.json': {},
  'config/custom-environment-variables.json': {
    app: Object.fromEntries(
      VARIABLES.map(({ name, kind }) => [
        name,
        { integer: { __name: name, __format: 'number' }, boolean: { __name: name, __format: 'boolean' } }[kind] ?? name,
      ]),
    ),
  },
  ...emptyPackage('empty-package'),
  ...emptyPackage('other-package'),
};

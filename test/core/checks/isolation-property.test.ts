import { join } from 'node:path';
import fc from 'fast-check';
import { Environment, v } from 'objectified-environments';
import { loadEnvironment, reloadVariables } from 'objectified-environments/stores';
import { folder, write } from '../../support/files';
import { objenv, project } from '../../support/project';

const KEYS = ['DB', 'OLD_DB', 'DB_FILE', 'DB_PRODUCTION', 'DB_TEST', 'OLD_DB_TEST', 'API', 'HOST'];
const SHARED = ['.env', '.env.local', 'app/.env', 'app/.env.local'];
const OWN = ['.env.NAME', 'app/.env.NAME', 'app/.env.NAME.local'];

// As text, since the command loads the same classes from a file.
const registryFrom = (Environment, v, name, isStrict, store) => {
  class Chosen extends Environment.withVariables({
    DB: v.url().secret().formerly('OLD_DB'),
    API: v.url().default('x://default'),
  }) {
    static isolated = true;
    static strict = isStrict;
    static secretStores = () => [{ name: 'memory', load: async () => store() }];
  }
  return { environments: { [name]: Chosen } };
};

/** What one place says: the keys that it sets, each to a value of its own or with a reference in it. */
const lines = fc.dictionary(fc.constantFrom(...KEYS), fc.constantFrom('plain', 'plain', 'HOST', 'DB', 'blank'), {
  maxKeys: 3,
});
const state = fc.record({
  files: fc.tuple(...[...SHARED, ...OWN].map(() => lines)),
  process: lines,
  store: lines,
  /** The shared file that a loader has copied into the process. */
  copied: fc.option(fc.nat(SHARED.length - 1), { freq: 2 }),
});
const scenario = fc.record({
  name: fc.constantFrom('production', 'test'),
  isStrict: fc.boolean(),
  keyAlias: fc.boolean(),
  states: fc.array(state, { minLength: 1, maxLength: 3 }),
});

/** Every value of a shared file has "laptop" in it. Each URL has a login, so a loader's copy of it is refused. */
function valuesOf(drawn, mark, root, hasReferences) {
  function valueOf(key, form) {
    if (form === 'blank') return '';
    if (key === 'DB_FILE') return join(root, `${mark}.url`);
    if (key === 'HOST') return `${mark}.localhost`;
    return `x://app@${mark}/${key}${hasReferences && form !== 'plain' ? `/\${${form}}` : ''}`;
  }
  return Object.fromEntries(Object.entries(drawn).map(([key, form]) => [key, valueOf(key, form)]));
}

/** Writes the files, and gives the values of the process and of the store. */
function arrange(root, name, { files, process, store, copied }) {
  const texts = files.map((drawn, index) => valuesOf(drawn, index < SHARED.length ? 'laptop' : 'own', root, true));
  [...SHARED, ...OWN].forEach((path, index) => {
    const content = Object.entries(texts[index]).map(([key, text]) => `${key}=${text}\n`);
    write(root, { [path.replace('NAME', name)]: content.join('') });
  });
  write(root, { 'laptop.url': 'x://laptop', 'own.url': 'x://own', '.git/': '' });
  return {
    env: { ...texts[copied], ...valuesOf(process, 'own', root, false), APP_ENV: name },
    stored: valuesOf(store, 'own', root, false),
  };
}

const settled = (promise) =>
  promise.catch((error) => {
    expect(error.code).toBe('OBJENV_INVALID_VARIABLES');
    return error;
  });

function startIn(root, { name, isStrict, keyAlias }, source, store) {
  const options = { source, keyAlias, directory: join(root, 'app'), inheritEnvFiles: true };
  return settled(loadEnvironment(registryFrom(Environment, v, name, isStrict, store), options));
}

beforeEach(() => jest.spyOn(process, 'emitWarning').mockImplementation(() => undefined));

test('no value of a shared file reaches an isolated class, at the start or on a reload', async () => {
  const counts = { started: 0, refused: 0, reloaded: 0 };
  const root = folder();
  const holds = async (drawn) => {
    const [first, ...later] = drawn.states;
    let { env, stored } = arrange(root, drawn.name, first);
    const source = { ...env };
    const environment = await startIn(root, drawn, source, () => stored);
    counts[environment.issues ? 'refused' : 'started']++;
    if (environment.issues) return;
    expect(Object.values(environment.vars).join()).not.toContain('laptop');
    for (const next of later) {
      ({ env, stored } = arrange(root, drawn.name, next));
      for (const key of KEYS) source[key] = env[key];
      const before = { ...environment.vars };
      if ((await settled(reloadVariables(environment))).issues) expect({ ...environment.vars }).toEqual(before);
      else counts.reloaded++;
      expect(Object.values(environment.vars).join()).not.toContain('laptop');
    }
  };
  await fc.assert(fc.asyncProperty(scenario, holds), { seed: 23, numRuns: 600 });
  expect(Math.min(...Object.values(counts))).toBeGreaterThan(50);
});

test('check and start-up give one verdict', async () => {
  const verdicts = new Set();
  for (const drawn of fc.sample(scenario, { seed: 23, numRuns: 30 })) {
    const root = project({ 'app/package.json': {} });
    const { env, stored } = arrange(root, drawn.name, drawn.states[0]);
    write(root, {
      'app/src/environments/index.js': `const { Environment, v } = require('objectified-environments');
        const registry = (${registryFrom})(Environment, v, '${drawn.name}', ${drawn.isStrict}, () => (${JSON.stringify(stored)}));
        require('objectified-environments/stores').loadEnvironment(registry, { envFiles: 'app', inheritEnvFiles: true, keyAlias: ${drawn.keyAlias} });`,
    });
    const { issues = [] } = await startIn(root, drawn, env, () => stored);
    const checked = JSON.parse(objenv(join(root, 'app'), 'check --json', { env }).stdout);
    const essence = (list) => list.map(({ name, kind }) => `${name} ${kind}`);
    expect([checked.ok, essence(checked.issues)]).toEqual([!issues.length, essence(issues)]);
    verdicts.add(checked.ok);
  }
  expect(verdicts.size).toBe(2);
});

// Edits one token of an example at a time, whatever the token is, and runs both sides for real.
import { cpSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from '@babel/parser';
import fc from 'fast-check';
import { CHECKOUT, folder, read, write } from '../../../support/files';
import { git, node, objenv, succeeded } from '../../../support/project';
import { commitAll } from '../../../support/revisions';

/** Prints, for each class, its verdicts and all that its variables and settings give, with and without values. */
const OBSERVER = `const { inspect } = require('node:util');
const jiti = require(${JSON.stringify(join(CHECKOUT, 'node_modules/jiti'))}).createJiti(__filename, { fsCache: false, alias: JSON.parse(process.argv[3]) });
const { createEnvironment } = require('objectified-environments');
const { registry } = jiti(process.argv[2] + '/src/environments/registry.ts');
const attempt = (run) => { try { return run(); } catch (error) { return 'throws ' + (error.issues?.map(({ name, kind }) => name + kind) ?? error.code ?? error.name); } };
const shown = (value) => inspect(value, { depth: 4 }) + Object.values(Object.getOwnPropertyDescriptors(Object.getPrototypeOf(Object(value)) ?? {})).map(({ value }) => String(value).replace(/\\s+/g, '')).slice(1).join();
const seen = {};
for (const name of Object.keys(registry.environments)) {
  seen[name.toLowerCase()] = ['', '7', 'postgres://a:Zq8vN2mR7tLp@db.example/a', 'https://Zq8vN2mR7tLp4WxKb3Yc9Hd6Fg1Js5Tn.example'].map((text) => {
    const source = new Proxy({}, { get: (_, key) => (text && /^(?!APP_|NODE_|OBJENV_|__)[A-Z_]+(?<!_FILE)$/.test(String(key)) ? text : undefined) });
    const make = (validate) => createEnvironment(registry, { name, source, directory: process.argv[2], user: null, host: null, validate });
    const instance = attempt(() => make('lazy'));
    if (typeof instance === 'string') return instance;
    const members = [];
    for (let holder = instance; !Object.hasOwn(holder, 'mustImplement'); holder = Object.getPrototypeOf(holder)) members.push(...Object.getOwnPropertyNames(holder));
    const settings = members.filter((key) => !['constructor', 'vars', 'context'].includes(key)).sort();
    return [
      attempt(() => !!make('eager')),
      Object.keys(instance.vars).sort().map((key) => [key, attempt(() => shown(instance.vars[key]))]),
      settings.map((key) => [key, attempt(() => shown(typeof instance[key] === 'function' ? instance[key]() : instance[key]))]),
    ];
  });
}
console.log(JSON.stringify(seen));
process.exit();`;

const EXAMPLES = [
  { name: 'shop', app: '.', sources: ['src/environments', 'src/mailers.ts'], packages: [] },
  {
    name: 'monorepo',
    app: 'apps/api',
    sources: ['apps/api/src/environments', 'packages/*/src/*'],
    packages: ['db', 'mail'],
  },
];

function tokensOf(text) {
  const { tokens } = parse(text, { sourceType: 'module', plugins: ['typescript'], tokens: true });
  return tokens
    .filter(({ type }) => type.label)
    .map(({ type, start, end }) => ({ kind: type.label, start, end, text: text.slice(start, end) }));
}

/** Another token of the example in its place, the token with one character changed, or nothing. */
function mutate(text, [at, how, other], pool) {
  const tokens = tokensOf(text);
  const token = tokens[at % tokens.length];
  const alike = pool.filter(({ kind, text: own }) => kind === token.kind && own !== token.text);
  const replacement = [
    alike[other % alike.length]?.text ?? '',
    token.text.replace(/\w(?=\W*$)/, (character) => (/\d/.test(character) ? (+character + 1) % 10 : 'x')),
    pool[other % pool.length].text,
    '',
  ][how];
  return text.slice(0, token.start) + replacement + text.slice(token.end);
}

test.each(EXAMPLES)(
  'in $name, an environment whose values or verdict differ is named',
  ({ name, app, sources, packages }) => {
    const root = folder();
    cpSync(join(CHECKOUT, 'examples', name), root, {
      recursive: true,
      filter: (path) => !path.endsWith('node_modules'),
    });
    write(root, { 'node_modules/@shop/': '', 'observe.cjs': OBSERVER, '.gitignore': 'node_modules\ndist' });
    symlinkSync(CHECKOUT, join(root, 'node_modules/objectified-environments'));
    for (const own of packages) symlinkSync(`../../packages/${own}`, join(root, 'node_modules/@shop', own));
    const aliases = Object.fromEntries(
      packages.map((own) => [`@shop/${own}`, join(root, `packages/${own}/src/index.ts`)]),
    );
    const observe = () => node(root, ['--no-warnings', 'observe.cjs', join(root, app), JSON.stringify(aliases)]);
    const files = succeeded(git(commitAll(root), 'ls-files', ...sources))
      .split('\n')
      .filter((path) => path.endsWith('.ts'));
    const pool = files.flatMap((path) => tokensOf(read(root, path)));
    const weighted = files.flatMap((path) => Array(Math.ceil(tokensOf(read(root, path)).length / 20)).fill(path));
    const before = JSON.parse(succeeded(observe()));

    const wanted = Number(process.env.DRAWS ?? 6);
    const counts = { ran: 0, differed: 0 };
    const draws = fc.tuple(fc.constantFrom(...weighted), fc.nat(), fc.nat(3), fc.nat());
    for (const [path, ...edit] of fc.sample(draws, {
      seed: Number(process.env.SEED ?? 49),
      numRuns: 200 * wanted,
      unbiased: true,
    })) {
      if (counts.differed === wanted) break;
      const original = read(root, path);
      const edited = mutate(original, edit, pool);
      try {
        if (edited === original || !tokensOf(edited)) continue;
      } catch {
        continue;
      }
      const run = (write(root, { [path]: edited }), observe());
      const after = run.status === 0 ? JSON.parse(run.stdout) : {};
      const differing = Object.keys(before).filter((key) => JSON.stringify(before[key]) !== JSON.stringify(after[key]));
      // Most edits of an import end in a crash, which the command cannot miss.
      if (differing.length && run.status === 0) {
        const { status, stdout } = objenv(join(root, app), 'diff --base main --json');
        const rows = status === 0 ? Object.values(JSON.parse(stdout)).flat() : [];
        const named = rows.flatMap((row) => row.environments ?? []).map((label) => label.replace('-', ''));
        const missed = status === 2 ? [] : differing.filter((key) => !named.includes(key));
        expect({ path, edited, missed }).toEqual({ path, edited, missed: [] });
        counts.differed += Number(status === 0);
      }
      counts.ran++;
      write(root, { [path]: original });
    }
    expect(counts.differed).toBe(wanted);
  },
  900_000,
);

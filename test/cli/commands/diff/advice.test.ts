import MarkdownIt from 'markdown-it';
import { marked } from 'marked';
import { write } from '../../../support/files';
import { app, appEnvironment, objenv, subclass, succeeded } from '../../../support/project';
import { changesIn, commitAll } from '../../../support/revisions';

const SECRET = 'Zq8vN2mR7tLp4WxK';
const GUARD = "uploadBucket(): string { return 'a'; } remoteTimeoutSeconds() { return 1; }";
const root = app({}, { '.gitignore': 'node_modules' });

/** Commits one version of the root class and production's file, and writes another. «a|b» is a, and then b. */
function change({ variables = '', members = '', env = '', main = '', options = '{}' }) {
  const version = (side) => {
    const pick = (text) => text.replace(/«([^]*?)\|([^]*?)»/g, `$${side}`);
    return {
      'src/environments/AppEnvironment.ts': appEnvironment(pick(variables), `${GUARD}\n${pick(members)}`),
      'src/environments/index.ts': `import { bindEnvironment } from 'objectified-environments';
import { registry } from './registry.js';\nbindEnvironment(registry, ${options});`,
      '.env.production': pick(env),
      'src/main.ts': main,
    };
  };
  return write(commitAll(write(root, version(1))), version(2));
}

test.each([
  [
    "the process's secret",
    {
      members: '«|static x = process.env.DB_PASSWORD;»',
      variables: "«|A: v.string().default(process.env.DB_PASSWORD ?? 'a')»",
    },
  ],
  [
    'a literal that becomes a secret',
    { members: `a() { return «'${SECRET}'|this.vars.B»; }`, variables: '«|B: v.string().secret()»' },
  ],
  [
    'one that is cut short',
    {
      members: `a() { return «'${SECRET.repeat(20)}'|this.b()»; } b() { return this.vars.B; }`,
      variables: 'B: v.string().secret()',
    },
  ],
  ['one whose setting goes', { members: `«a() { return '${SECRET}'; }|»`, variables: '«|B: v.string().secret()»' }],
  [
    'one that moves to a file',
    {
      members: `a() { return «'${SECRET.repeat(20)}'|'a'»; }`,
      variables: 'B: v.string().secret()',
      env: `«|B=${SECRET.repeat(20)}»`,
    },
  ],
  ['a value under a quoted key', { members: `a() { return { 'X-Api-Key': '«a|${SECRET}»' }; }` }],
  ["a variable with a secret's name", { members: `a() { const password = '«a|${SECRET}»'; return password; }` }],
  ['a line that comes to refer to a secret', { variables: 'A: v.string()', env: `A=«${SECRET}|\${DB_PASSWORD}»` }],
  ["a reference's fallback", { variables: 'A: v.string()', env: `«|A=a\${DB_PASSWORD:-${SECRET}}»` }],
  [
    'the second line of wrapped Base64',
    { variables: 'A: v.string().secret()', env: `«|A=${'QUJDREVGR0hJSktM'.repeat(4)}\n${SECRET}Q0==»` },
  ],
])('the report does not show %s', (_, pieces) => {
  const output = succeeded(objenv(change(pieces), 'diff --base main --values', { env: { DB_PASSWORD: SECRET } }));
  expect(output).not.toMatch(new RegExp(`${SECRET.slice(0, 10)}|No change`));
});

const declared = (name) => `«${name}: v.string().optional(),|»`;
test.each([
  ['TLS_KEY_FILE', { variables: `${declared('TLS_KEY_FILE')} «|TLS_KEY: v.string().secret()»` }],
  ['A_PRODUCTION', { variables: `${declared('A_PRODUCTION')} A: v.string()`, options: '{ keyAlias: true }' }],
  ['APP_ENV', { variables: declared('APP_ENV') }],
  ['VAULT_TOKEN', { variables: declared('VAULT_TOKEN') }],
  ['LEVEL', { variables: declared('LEVEL'), members: 'a() { return process.env.LEVEL; }' }],
  ['MODE', { variables: declared('MODE'), main: 'const { MODE } = process.env;' }],
  ['SHARED', { variables: '«SHARED: v.url().exported()|»' }],
  ['OLD', { variables: '«OLD: v.ignored()|»' }],
])('%s is not called safe to unset', (name, pieces) => {
  expect(changesIn(change(pieces), 'main production')).toContain(`removed ${name}: no longer declared: production`);
});

test('a rename without formerly() is called out', () => {
  expect(changesIn(change({ variables: '«POOL|POOL_SIZE»: v.integer().default(5)' }), 'main production')).toEqual([
    "set POOL_SIZE: if it replaces POOL, a server's value is lost: set it, or add formerly('POOL'): production",
    expect.stringMatching(/^added POOL_SIZE/),
    'removed POOL: no longer declared: production',
  ]);
});

test('a name behind two references must be set', () => {
  const pieces = { variables: 'A: v.string()', env: 'A=${B}\nB=«b|${C}»' };
  expect(changesIn(change(pieces), 'main production')).toContain('set C: B refers to it (.env.production): production');
});

test('a value that breaks a rule is said to stop the start', () => {
  expect(changesIn(change({ variables: 'A: v.integer().min(1)', env: 'A=«1|0»' }), 'main production')).toContain(
    'stricter start: fails with only the committed values: A is refused: production',
  );
});

test.each([String.raw`a\|<b>x</b>`, String.raw`a\\|*b*`, 'a|`b`'])(
  'in Markdown, %s stays text in one cell',
  (value) => {
    change({ variables: 'A: v.string()' });
    write(root, { '.env.production': `A='${value}'` });
    const markdown = succeeded(objenv(root, 'diff --base main production --format markdown'));
    for (const html of [new MarkdownIt({ html: true }).render(markdown), marked.parse(markdown)]) {
      const cells = Array.from(html.matchAll(/<td><code>([^<]*)<\/code><\/td>/g), ([, text]) => text);
      const text = cells[1].replace(/&#(\d+);/g, (_, code) => String.fromCharCode(code));
      expect([text.replaceAll('&lt;', '<').replaceAll('&gt;', '>'), cells.length]).toEqual([
        `${value} (.env.production)`,
        3,
      ]);
    }
  },
);

test('two environments that differ only in a static are not the same', () => {
  const regional = (name, region) => subclass(name, 'ProductionEnvironment', `static region = '${region}';`);
  const cwd = app({ 'Production.ts': regional('Production', 'eu'), 'Staging.ts': regional('Staging', 'us') });
  expect(objenv(cwd, 'diff staging production').stdout).toMatch(/static region +"us" +"eu"/);
});

test('a rule that reads the context is not taken for the same', () => {
  const rule = ".withRules({ 'Live only in production': (vars, { is }) => is('production') === (vars.PORT === 80) }) {";
  const cwd = app({ 'AppEnvironment.ts': appEnvironment('PORT: v.port()', GUARD).replace(/(?<=\}\)) \{/, rule) });
  expect(objenv(cwd, 'diff staging production').stdout).toMatch(/rules read the context.*\nLive only in production/);
});

test.each(["A: v.string().describe('«One|Two».')", "«A: v.string()|B: v.string().formerly('A')»"])(
  '%s is explained',
  (variables) => {
    const { changes, notCompared } = JSON.parse(objenv(change({ variables }), 'diff --base main --json').stdout);
    expect([changes.length, notCompared]).toEqual([1, []]);
  },
);

test('a long setting shows from where it differs, and a string that stays is not masked', () => {
  const members = `a() { return [${'this.vars.B, '.repeat(10)}'queue', «1|2»]; }`;
  expect(changesIn(change({ members, variables: 'B: v.string().secret()' }), 'main test')).toEqual([
    expect.stringMatching(/^changed a: \.\.\.[^→]*'queue', 1\] → \.\.\.[^→]*'queue', 2\]/),
  ]);
});

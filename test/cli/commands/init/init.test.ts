import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { readVariables, v } from 'objectified-environments';
import { cases as samples } from '../../../cases/samples.json';
import { folder, read, write } from '../../../support/files';
import { node, objenv, project, succeeded, TSC, TSX } from '../../../support/project';

const STRICT = {
  strict: true,
  declaration: true,
  noImplicitOverride: true,
  noUnusedLocals: true,
  exactOptionalPropertyTypes: true,
  erasableSyntaxOnly: true,
  skipLibCheck: true,
  target: 'es2022',
  types: ['node'],
  rootDir: 'src',
  outDir: 'out',
};
const registered = (root) =>
  Array.from(read(root, 'src/environments/registry.js').matchAll(/^ {4}(\S+),$/gm), (match) => match[1]);

test.each([
  ['CommonJS', {}, undefined, 'js', ['src/main.js']],
  ['ES modules', { type: 'module' }, undefined, 'js', ['src/main.js']],
  [
    'TypeScript, nodenext, ESM',
    { type: 'module' },
    { module: 'nodenext', verbatimModuleSyntax: true },
    'ts',
    ['out/main.js'],
  ],
  ['TypeScript, nodenext, CommonJS', {}, { module: 'nodenext' }, 'ts', ['out/main.js']],
  [
    'what tsc --init writes, in CommonJS',
    {},
    { module: 'nodenext', verbatimModuleSyntax: true },
    'mts',
    ['out/main.mjs'],
  ],
  [
    'TypeScript, node10',
    {},
    { module: 'commonjs', moduleResolution: 'node10', ignoreDeprecations: '6.0' },
    'ts',
    ['out/main.js'],
  ],
  [
    'TypeScript, .ts endings',
    { type: 'module' },
    { module: 'nodenext', rewriteRelativeImportExtensions: true },
    'ts',
    ['out/main.js'],
  ],
  [
    'TypeScript, bundler',
    { type: 'module' },
    { module: 'preserve', moduleResolution: 'bundler', noEmit: true },
    'ts',
    [TSX, 'src/main.ts'],
  ],
  [
    'TypeScript, bundler, run by Node',
    { type: 'module' },
    { module: 'esnext', moduleResolution: 'bundler' },
    'ts',
    ['out/main.js'],
  ],
])('%s: the printed next step compiles and runs, and an override wins', (_, manifest, options, extension, start) => {
  const root = project({
    'package.json': manifest,
    ...(options && {
      'base.json': { compilerOptions: { ...STRICT, ...options } },
      'tsconfig.json': '{ /* comment */ "extends": "./base.json", }',
    }),
  });
  write(root, {
    [`src/main.${extension}`]: succeeded(objenv(root, 'init'))
      .match(/^ {2}\S.*$/gm)
      .join('\n'),
  });
  succeeded(objenv(root, 'generate user --user joe'));
  const override = `src/environments/users/JoeDevelopment.${extension}`;
  write(root, { [override]: read(root, override).replace(/^ {2}\/\/ (?!Override)/gm, '  ') });
  if (options) succeeded(node(root, [TSC]));

  expect(succeeded(node(root, start, { env: { APP_ENV: 'production' } }))).toBe('5\n');
  expect(succeeded(node(root, start, { env: { OBJENV_USER: 'joe' } }))).toBe('60\n');
  expect(objenv(root, 'check --all').status).toBe(0);
});

test.each([
  [{ type: 'module' }, {}],
  [{}, {}],
  [{}, { verbatimModuleSyntax: true }],
])('the command reads the source, not what tsc left beside it %#', (manifest, options) => {
  const root = project({
    'package.json': manifest,
    'tsconfig.json': { compilerOptions: { module: 'nodenext', skipLibCheck: true, ...options } },
  });
  succeeded(objenv(root, 'init'));
  succeeded(node(root, [TSC]));
  succeeded(objenv(root, 'generate environment beta'));
  expect(succeeded(objenv(root, 'check -e beta'))).toContain('Beta would start');
});

test('--js and --ts overrule the project', () => {
  const [typed, plain] = [project({ 'tsconfig.json': {} }), project()];
  succeeded(objenv(typed, 'init --js'));
  succeeded(objenv(typed, 'generate environment qa'));
  succeeded(objenv(plain, 'init --ts'));
  expect([
    existsSync(join(typed, 'src/environments/Qa.js')),
    existsSync(join(plain, 'src/environments/index.ts')),
  ]).toEqual([true, true]);
});

test('adds the environments that it finds, and nothing else', () => {
  const names = [
    '.env.qa',
    '.env.eu-west.local',
    '.env.example',
    '.env.local',
    '.env.test.local',
    '.env.production',
    '.env.bak',
    'config/uat.json',
    'config/default.json',
    'config/database.js',
    'config/database.json',
  ];
  const root = project(Object.fromEntries(names.map((name) => [name, ''])));
  succeeded(objenv(root, 'init --env beta,QA', { env: { APP_ENV: 'review' } }));
  expect(registered(root)).toEqual([
    'Beta',
    'Development',
    'EuWest',
    'Production',
    'QA',
    'Review',
    'Staging',
    'Test',
    'Uat',
  ]);
});

test('a dry run writes nothing, and a second run keeps edits', () => {
  const root = project();
  expect(succeeded(objenv(root, 'init --dry-run --dir config'))).toContain('would create config/index.js');
  expect([readdirSync(root), JSON.parse(read(root, 'package.json'))]).toEqual([
    ['node_modules', 'package.json'],
    { name: 'app' },
  ]);
  succeeded(objenv(root, 'init'));
  const edited = `${read(root, 'src/environments/AppEnvironment.js')}// mine\n`;
  write(root, { 'src/environments/AppEnvironment.js': edited });
  expect(succeeded(objenv(root, 'init'))).not.toMatch(/created|updated/);
  expect(read(root, 'src/environments/AppEnvironment.js')).toBe(edited);
});

test('a custom folder is remembered, from any subfolder', () => {
  const root = project({ 'package.json': '{\r\n\t"name": "app"\r\n}\r\n', 'a/b/': '' });
  succeeded(objenv(root, 'init --dir config/envs'));
  expect(read(root, 'package.json')).toBe(
    '{\r\n\t"name": "app",\r\n\t"objenv": {\r\n\t\t"directory": "config/envs"\r\n\t}\r\n}\r\n',
  );
  expect(succeeded(objenv(join(root, 'a/b'), 'generate environment qa'))).toContain('../../config/envs/Qa.js');
  expect(objenv(root, 'init --dir other')).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('keeps its classes in config/envs'),
  });
  expect(objenv(folder(), 'init --dir ../out')).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('inside the project'),
  });
});

test('--from declares the variables of a .env file, and copies no secret', () => {
  const root = project({
    'tsconfig.json': { compilerOptions: { ...STRICT, module: 'nodenext' } },
    '.env.example': [
      'NODE_ENV=development',
      'PORT=8080',
      "# It's the */ pool's \\ size, $& ${x}",
      'POOL_SIZE=10',
      'DEBUG=false',
      '# old: STRIPE_KEY=sk_old',
      '# was sk_live_abc',
      'STRIPE_KEY=sk_live_abc',
      'DATABASE_URL=postgres://u:hunter2@h/d',
      'HOOK=https://hooks.example/T0/abcdef',
      'PLAIN=swordfish',
      '# SENTRY_DSN=https://abc@h/1',
      'app.name=x',
      'CONTEXT=x',
      '2FA=on',
      'ORIGINS=http://a,http://b',
      '# Optional.',
      'THEME=',
      `# ${'Long note. '.repeat(50)}The password is swordfish`,
      'NOTED=x',
      'TOKEN_TTL=3600',
      'SMTP_PW=4829137',
      'UPLOAD_BUCKET=b',
    ].join('\n'),
  });
  succeeded(objenv(root, 'init'));
  succeeded(objenv(root, 'init --from .env.example'));
  succeeded(node(root, [TSC]));
  expect(read(root, 'src/environments/AppEnvironment.ts')).not.toMatch(
    /sk_|hunter2|abcdef|swordfish|abc@|4829137|NODE_ENV/,
  );
  const variables = Object.fromEntries(
    JSON.parse(succeeded(objenv(root, 'show --json -e production'))).variables.map((variable) => [
      variable.name,
      variable,
    ]),
  );
  expect(variables).toMatchObject({
    PORT: { value: 8080 },
    POOL_SIZE: { declaration: 'an integer; required', description: "It's the */ pool's \\ size, $& ${x}" },
    DEBUG: { declaration: 'true or false; required' },
    DATABASE_URL: { declaration: 'a URL; required; secret' },
    SENTRY_DSN: { declaration: 'a URL; optional; secret' },
    THEME: { declaration: 'text; optional' },
    TOKEN_TTL: { declaration: 'an integer; required' },
    UPLOAD_BUCKET: { status: 'missing' },
    'app.name': { status: 'missing' },
  });
  expect(objenv(root, 'check --from .env.example').status).toBe(0);
});

test('--from tells an amount from a secret, and a heading from a description', () => {
  const root = project({
    '.env.example': `RESET_PASSWORD_EXPIRATION_MINUTES=10
      STRIPE_SKEY=abc

      # JWT
      JWT_ISSUER=shop
      JWT_AUDIENCE=web

      # ---- Mail ----
      # Where mail is sent from.
      SENDER=a

      #
      # API KEYS
      #
      MAPS=a

      # SMTP configuration options for the email service
      SMTP_HOST=a
      SMTP_USER=a

      # Database host
      DB_HOST=a
      DB_NAME=a`,
  });
  succeeded(objenv(root, 'init --from .env.example'));
  const code = read(root, 'src/environments/AppEnvironment.js');
  expect(code).toMatch(/_MINUTES: v\.integer\(\)[^]*STRIPE_SKEY: v\.string\(\)\.secret\(\)/);
  expect(code.match(/(?<=describe\(').*(?='\))/g)).toEqual([
    'The port to listen on.',
    'Where mail is sent from.',
    'Database host',
  ]);
  expect(
    JSON.stringify(readVariables({ STRIPE_SKEY: v.string() }, { source: { STRIPE_SKEY: 'sk_made_up' } })),
  ).not.toContain('sk_');
});

describe('--from, on the lines that samples have', () => {
  function declared(text) {
    const root = project({ '.env.example': text });
    const output = succeeded(objenv(root, 'init --from .env.example'));
    const [, block] = /withVariables\(\{([^]*?)\n\}\)/.exec(read(root, 'src/environments/AppEnvironment.js'));
    const declarations = block.split(/\n {2}(?=\w+: )/).map((code) => code.split(/: (.*),$/s).slice(0, 2));
    return { root, output, declarations: Object.fromEntries(declarations) };
  }

  test.each(samples)('$why', ({ text, name, has = 'v', lacks = '^$' }) => {
    const code = declared(text).declarations[name];
    expect(code).toMatch(new RegExp(has));
    expect(code).not.toMatch(new RegExp(lacks));
  });

  const SAMPLE = `# ==== REQUIRED ====
    A=
    # Optional: a theme
    B=

    # [[MAIL]]
    # Required if you send mail
    C=
    D= # (required)
    E=x # optional
    # https://mail.example/docs
    F="a # b" # A greeting

    # Required settings
    G=
    H=

    # Optional: error reports
    REPORTS=
    BELOW=x
    # No longer required
    OLD=
    STRIPE_SK=sk_test_51Habcdefgh

    DATABASE_URL=
    SESSION_SECRET=
    # JWT_SECRET=
    BROKEN_URL=https://<your host>/a
    DB_PORT=5432
    DB=postgres://db:\${DB_PORT}/shop
    LATER=\${C}
    TOKEN_BUDGET=4000
    SMTP_AUTH=login
    PASSWORD_LOGIN_DISABLED=0
    WORKERS=1
    CAPTCHA_SITE_KEY=
    VITE_SESSION_SECRET=
    TOKEN_EXPIRES_IN=3600`;

  test('a blank is required only where a comment or a heading says so', () => {
    const { root, output, declarations } = declared(SAMPLE);
    expect(declarations).toMatchObject({
      B: "v.string().optional().describe('a theme')",
      E: 'v.string().optional()',
      F: "v.string().describe('A greeting')",
      BROKEN_URL: 'v.string()',
      BELOW: 'v.string()',
      DB: 'v.url()',
      STRIPE_SK: expect.stringContaining('secret()'),
      TOKEN_BUDGET: "v.integer().example('4000')",
      SMTP_AUTH: 'v.string()',
      PASSWORD_LOGIN_DISABLED: "v.boolean().example('0')",
      WORKERS: "v.integer().example('1')",
      CAPTCHA_SITE_KEY: 'v.string().optional()',
      VITE_SESSION_SECRET: 'v.string().optional().secret()',
      TOKEN_EXPIRES_IN: 'v.string()',
    });
    expect(output).toMatch(/needs them:\n {2}DATABASE_URL\n {2}SESSION_SECRET\n {2}VITE_SESSION_SECRET\n$/);
    const { issues } = JSON.parse(objenv(write(root, { '.env': SAMPLE }), 'check --json').stdout);
    expect(issues.map(({ name }) => name)).toEqual(['A', 'D', 'G', 'H']);
  });
});

test.each(['PUBLIC_SETTINGS', 'CONTEXT', 'TO_JSON', 'SECRET_STORES'])('--from writes no member for %s', (name) => {
  const root = project({ sample: `${name}=x\n`, '.env.local': `${name}=x\n` });
  succeeded(objenv(root, 'init --js --from sample'));
  expect(read(root, 'src/environments/AppEnvironment.js')).not.toMatch(/\b(?:publicSettings|context|toJSON)\(\)/);
  expect(objenv(root, 'check').status).toBe(0);
});

test.each(['{ "compilerOptions": { "strict": true "module": "nodenext" } }', '<<<<<<< HEAD\n{}'])(
  'a tsconfig of %j is named as broken',
  (tsconfig) => {
    expect(objenv(project({ 'tsconfig.json': tsconfig }), 'init')).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/tsconfig\.json.*line 1/),
    });
  },
);

import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { read, write } from '../../../support/files';
import { app, appEnvironment, objenv, project, succeeded } from '../../../support/project';

const root = app({
  'AppEnvironment.ts': appEnvironment(
    'API: v.string(), LOGIN: v.string().secret()',
    `publicSettings() {
      console.log('noise');
      if (this.vars.API === 'throw') JSON.parse(this.vars.LOGIN);
      return { api: this.vars.API, name: this.context.name };
    }`,
  ),
});
const element = (name) =>
  `<script type="application/json" id="objenv">{"api":"\\u003c/script\\u003e\\u0024\\u0026","name":"${name}"}</script>`;
const intoPage = (name) => objenv(root, `public -e ${name} --html page.html`, { env: { API: '</script>$&' } });

test('prints the JSON, and needs only what the method reads', () => {
  expect(objenv(root, 'public -e staging', { env: { API: 'x' } })).toMatchObject({
    status: 0,
    output: '{"api":"x","name":"staging"}\n',
  });
  expect(objenv(root, 'public')).toMatchObject({
    status: 1,
    stdout: '',
    stderr: expect.stringMatching(/1 variable[^]*API/),
  });
});

describe.each(['public', 'check'])('%s', (command) => {
  test.each([
    ['x/hunter2-hunter2', /publicSettings\(\)\.api holds the secret LOGIN/],
    ['throw', /publicSettings\(\) threw/],
  ])('fails with API=%s, and shows no secret', (API, message) => {
    const { status, output } = objenv(root, command, { env: { API, LOGIN: 'hunter2-hunter2' } });
    expect([status, output]).toEqual([1, expect.stringMatching(message)]);
    expect(output).not.toContain('hunter2');
  });
});

test.each([
  '\uFEFF<head>\r\n<title>é <script></title><!-- <script id="objenv"></script></head> -->@</head>',
  '<HEAD><meta charset="utf-8">@<script src="a.js"></script><script>"</head>"</script></HEAD>',
  '<head><meta content="<script>">@<script src="a.js"></script></head>',
  '<!doctype html>@<body class="a"><script data-id="objenv"></script>',
])('--html puts the element into %j, and then replaces it', (page) => {
  write(root, { 'page.html': page.replace('@', '') });
  for (const name of ['staging', 'production', 'production']) {
    succeeded(intoPage(name));
    expect(read(root, 'page.html')).toBe(page.replace('@', () => element(name)));
  }
});

test("--html replaces a minifier's spelling of the element", () => {
  write(root, { 'page.html': '<head><script id=objenv type=application/json>{}</script></head>', 'page.html.gz': '' });
  expect(intoPage('staging').stderr).toContain('page.html.gz still has the old settings');
  expect(read(root, 'page.html')).toBe(`<head>${element('staging')}</head>`);
});

test.each([
  [Buffer.from('<head>é</head>', 'latin1'), /not UTF-8/],
  [Buffer.from('plain text'), /no head, body or script/],
])('--html leaves a file that it cannot edit %#', (bytes, message) => {
  write(root, { 'page.html': bytes });
  expect(intoPage('staging')).toMatchObject({ status: 2, stderr: expect.stringMatching(message) });
  expect(readFileSync(join(root, 'page.html'))).toEqual(bytes);
});

test('check tells an older Next.js project what to add', () => {
  const older = app({}, { 'package.json': { dependencies: { next: '16' } } });
  const [{ message }] = JSON.parse(objenv(older, 'check --json').stdout).warnings;
  const [, path, line] = /at the top of (\S+): (.*)/.exec(message);
  write(older, { [path]: `${line}\n${read(older, path)}` });
  expect(objenv(older, 'check').stdout).not.toContain('server-only');
});

test.each(['init --ts', 'init --js', 'migrate --write --allow-dirty'])(
  '%s guards a Next.js project by itself',
  (words) => {
    const next = project({
      'package.json': { dependencies: { next: '16' } },
      'src/lib/db.js': 'exports.url = process.env.DB;',
    });
    succeeded(objenv(next, words));
    write(next, { 'src/instrumentation.js': "export const register = () => import('./environments');" });
    expect(objenv(next, 'check --strict')).toMatchObject({ status: 0 });
  },
);

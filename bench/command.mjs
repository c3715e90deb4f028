import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { CHECKOUT, medians, timed, write } from './harness.mjs';

const SOURCE_FILE =
  Array.from(
    { length: 12 },
    (_, index) => `
// Handles one kind of request.
export async function handle${index}(request: Request, options: { retries: number }): Promise<string[]> {
  const items = (await request.json()) as { id: string; size: number }[];
  if (options.retries > ${index}) throw new Error(\`Too many retries: \${options.retries}\`);
  return items.filter((item) => item.size > ${index}).map(({ id }) => id);
}
`,
  ).join('') + 'export const port = process.env.PORT;\n';

export function measureCommand(root) {
  const cli = join(root, 'node_modules/objectified-environments/dist/cli.js');
  const shop = join(root, 'shop');
  cpSync(join(CHECKOUT, 'examples/shop'), shop, { recursive: true });
  // Outside git, this file makes the copy a checkout.
  write(shop, { '.env.local': '' });
  const [bare, help, check] = medians(
    [
      ['-e', '0'],
      [cli, '--help'],
      [cli, 'check'],
    ].map((parameters) => timed(shop, parameters)),
    21,
  );

  const git = (...words) =>
    execFileSync('git', ['-c', 'user.name=Bench', '-c', 'user.email=bench@example.com', ...words], { cwd: shop });
  for (const words of ['init -q -b main', 'add -A', 'commit -q -m Start']) git(...words.split(' '));
  const edited = 'src/environments/AppEnvironment.ts';
  write(shop, { [edited]: readFileSync(join(shop, edited), 'utf8').replace('return 5', 'return 8') });
  const [checkAll, diffBase] = medians(
    [timed(shop, [cli, 'check', '--all']), timed(shop, [cli, 'diff', '--base', 'main'])],
    21,
  );

  // Each deployment has a manifest of its own, and a name that nothing reads, so the project's code is searched.
  const [one, ten] = medians(
    [1, 10].map((count) => {
      const names = Array.from({ length: count }, (_, index) => `web${index}`);
      const variables = Array.from({ length: 50 }, (_, index) => `V${index}`);
      const env = ['OLD', ...variables].map((name) => `\n        - { name: ${name}, value: a }`).join('');
      const list = names.map((name) => [name, { from: ['Dockerfile', `${name}.yaml`], setElsewhere: ['APP_ENV'] }]);
      const app = join(root, `deployments-${count}`);
      write(app, {
        'package.json': {},
        Dockerfile: 'FROM node\nENV NODE_ENV=production',
        ...Object.fromEntries(
          names.map((name) => [
            `${name}.yaml`,
            `kind: Pod\nmetadata: { name: ${name} }\nspec:\n  containers:\n    - env:${env}`,
          ]),
        ),
        'src/environments/index.ts': `import { bindEnvironment, Environment, v } from 'objectified-environments';
          class Production extends Environment.withVariables({ ${variables.map((name) => `${name}: v.string()`)} }) {
            static deployments = ${JSON.stringify(Object.fromEntries(list))};
          }
          bindEnvironment({ environments: { Production } }, { name: process.env.APP_ENV });`,
      });
      return timed(app, [cli, 'check', '--all']);
    }),
    11,
  );

  const [few, many] = medians(
    [200, 2000].map((count) => {
      write(
        root,
        Object.fromEntries(
          Array.from({ length: count }, (_, index) => [`sources-${count}/${index % 20}/${index}.ts`, SOURCE_FILE]),
        ),
      );
      return timed(root, [cli, 'extract', `sources-${count}`]);
    }),
    3,
  );

  // With 50 secrets to look for, in the same files.
  const scanning = join(root, 'scanning');
  const secrets = Array.from({ length: 50 }, (_, index) => `SECRET_${index}`);
  write(scanning, {
    'package.json': {},
    '.env': secrets.map((name) => `${name}=${createHash('sha256').update(name).digest('base64')}\n`).join(''),
    'src/environments/index.js': `const { bindEnvironment, Environment, v } = require('objectified-environments');
      bindEnvironment({ environments: { Development: Environment.withVariables({ ${secrets.map((name) => `${name}: v.string()`)} }) } });`,
  });
  const [scan] = medians([timed(scanning, [cli, 'scan', '../sources-2000'])], 3);

  const unit = `× node -e 0 (${bare.toFixed(0)} ms)`;
  return [
    { work: 'objenv --help', measured: help / bare, unit },
    { work: 'objenv check', measured: check / bare, unit },
    { work: 'objenv diff --base', measured: diffBase / checkAll, unit: `× check --all (${checkAll.toFixed(0)} ms)` },
    { work: 'objenv check --all, 10 deployments', measured: ten / one, unit: `× 1 deployment (${one.toFixed(0)} ms)` },
    {
      work: 'objenv extract, 2000 files',
      measured: many / few,
      unit: `× 200 files (${(many / 1000).toFixed(1)} s against ${(few / 1000).toFixed(1)} s)`,
    },
    { work: 'objenv scan, 2000 files', measured: scan / many, unit: `× extract (${(scan / 1000).toFixed(1)} s)` },
  ];
}

// The recipes of docs/check-deployments.md, with the real Helm, Kustomize and Compose.
import assert from 'node:assert/strict';
import { chmodSync, cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { checkout } from '../lib/install.mjs';
import { page } from '../lib/page.mjs';
import { run, succeed } from '../lib/processes.mjs';
import { createProject, OBJENV, writeFiles } from '../lib/project.mjs';

const POD = `apiVersion: v1
kind: Pod
metadata: { name: shop }
spec:
  containers:
    - name: web
      image: shop
      envFrom: [{ configMapRef: { name: settings } }]
      env: [{ name: DATABASE_URL, valueFrom: { secretKeyRef: { name: shop, key: url } } }]
`;
const pairs = (values) => Object.entries(values).map(([name, value]) => ({ name, value }));
const VALUES = { APP_ENV: 'production', BUCKET: 'shop-uploads' };

/** For each row of the table, its files, and the one that has the bucket. */
const PLATFORMS = {
  Helm: { needs: [['helm']], file: 'chart/production.yaml', files: {} },
  Kustomize: {
    needs: [['kustomize']],
    file: 'overlays/production/kustomization.yaml',
    files: {
      'base/pod.yaml': POD,
      'base/kustomization.yaml': 'resources: [pod.yaml]',
      'overlays/production/kustomization.yaml':
        'resources: [../../base]\nconfigMapGenerator:\n  - name: settings\n    literals: [APP_ENV=production, BUCKET=shop-uploads]',
    },
  },
  Compose: {
    needs: [['docker-compose']],
    file: 'compose.override.yaml',
    files: {
      'compose.yaml':
        'services:\n  web:\n    image: shop\n    env_file: absent.env\n    environment: { BUCKET: dropped, PORT: none }',
      'compose.override.yaml':
        'services:\n  web:\n    environment: !override\n      APP_ENV: production\n      BUCKET: shop-uploads\n      DATABASE_URL: ${URL:?}',
    },
  },
  ECS: {
    file: 'task-definition.json',
    files: {
      'task-definition.json': {
        containerDefinitions: [
          { name: 'web', environment: pairs(VALUES), secrets: [{ name: 'DATABASE_URL', valueFrom: '/url' }] },
        ],
      },
    },
  },
  'Fly.io': {
    file: 'fly.toml',
    files: { 'fly.toml': 'app = "shop"\n\n[env]\nAPP_ENV = "production"\nBUCKET = "shop-uploads"' },
    setElsewhere: ['DATABASE_URL'],
  },
};

async function checkRecipe(name, title, { file, files, setElsewhere = [] }) {
  const [, from] = new RegExp(`^\\| ${title} \\| \`(.*)\``, 'm').exec(page('check-deployments'));
  const cwd = await createProject(name, {
    files: {
      ...files,
      // conda-forge has Compose without Docker.
      'bin/docker': '#!/bin/sh\nshift\nexec docker-compose "$@"',
      'src/environments/Production.ts': `import { v } from 'objectified-environments';
import { ProductionEnvironment } from './ProductionEnvironment.js';
export class Production extends ProductionEnvironment.withVariables({ BUCKET: v.string(), DATABASE_URL: v.url(), CACHE_TTL: v.duration().optional() }) {
  static deployments = { web: { from: ${from}, setElsewhere: ${JSON.stringify(setElsewhere)} } };
}`,
    },
  });
  chmodSync(join(cwd, 'bin/docker'), 0o755);
  for (const path of ['chart', 'Dockerfile'])
    cpSync(join(checkout, 'examples/shop', path), join(cwd, path), { recursive: true });
  const options = { cwd, env: { PATH: `${join(cwd, 'bin')}:${process.env.PATH}` } };
  assert.match(await succeed([...OBJENV, 'check', '--all', '--strict'], options), /^ok production\/web.*1 not seen/);

  await succeed(
    ['sh', '-c', 'git init -qb main && git add -A && git -c user.name=a -c user.email=a@example.com commit -qm a'],
    options,
  );
  const diff = () => succeed([...OBJENV, 'diff', '--base', 'main'], options);
  assert.match(await diff(), /^No change/);
  const original = readFileSync(join(cwd, file), 'utf8');
  writeFiles(cwd, { [file]: original.replace('shop-uploads', 'shop-files') });
  assert.match(await diff(), /BUCKET +"shop-uploads" → "shop-files" +production\/web/);
  writeFiles(cwd, { [file]: original.replace('BUCKET', 'STORAGE') });
  const { status, output } = await run([...OBJENV, 'check', '--all'], options);
  assert.equal(status, 1, output);
  assert.match(output, /Missing\s+BUCKET[^]*STORAGE is set/);
}

export const listed = Object.entries(PLATFORMS).map(([title, platform]) => ({
  name: `listed-${title.toLowerCase().replace('.io', '')}`,
  needs: platform.needs,
  version: () => title,
  check: (name) => checkRecipe(name, title, platform),
}));

import { chmodSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { CHECKOUT, read, write } from '../../support/files';
import { filesIn, MANUAL_PROJECT } from '../../support/manual';
import { node, nodeInBackground, objenv, project, succeeded, TSC } from '../../support/project';
import { NO_METADATA } from './stand-ins/clients.cjs';
import { STAND_INS } from './stand-ins/index.cjs';
import { TOKEN } from './stand-ins/vault.cjs';

const KEY = 'Zq8vN2mR7tLp4WxK';
const STORED = { STRIPE_KEY: KEY, password: KEY };
const recipes = filesIn('docs/secrets.md');
const root = project({ ...MANUAL_PROJECT, 'secrets.json': STORED, 'bin/sops': '#!/bin/sh\ncat secrets.json' });

const MAIN = `import { ProductionEnvironment } from './out/environments/ProductionEnvironment.js';
  if (process.argv[2]) ProductionEnvironment.secretStores = (await import(process.argv[2])).secretStores;
  console.log((await import('./out/environments/index.js')).objenv.vars.STRIPE_KEY);`;

/** These two clients take their endpoint from no variable, so the compiled recipe gets the stand-in's. */
function pointAtStandIn(path, constructorCall, parameters) {
  const code = read(root, path);
  expect(code).toMatch(constructorCall);
  const clients = `import clients from ${JSON.stringify(join(__dirname, 'stand-ins/clients.cjs'))};\n`;
  write(root, { [path]: clients + code.replace(constructorCall, `$1(${parameters})`) });
}

beforeAll(() => {
  for (const scope of ['@aws-sdk', '@azure', '@google-cloud'])
    symlinkSync(join(CHECKOUT, 'node_modules', scope), join(root, 'node_modules', scope));
  chmodSync(join(root, 'bin/sops'), 0o755);
  succeeded(objenv(root, 'init'));
  succeeded(node(write(root, { ...recipes, 'main.js': MAIN }), [TSC]));
  // The recipe's class has no database, so its one secret stands in for the password.
  write(root, { 'out/stores/rds.js': read(root, 'out/stores/rds.js').replace('DB_PASSWORD', 'STRIPE_KEY') });
  pointAtStandIn(
    'out/stores/google.js',
    /(new SecretManagerServiceClient)\(\)/,
    'clients.googleOptions(process.env.STAND_IN)',
  );
  pointAtStandIn('out/stores/azure.js', /(new SecretClient)\(.*\)/, '...clients.azureArguments(process.env.STAND_IN)');
});

const ADAPTERS = {
  'src/environments/ProductionEnvironment.ts': 'awsSecretsManager({ secret })',
  'src/stores/rds.ts': 'awsSecretsManager({ secret })',
  'src/stores/secrets-manager.ts': 'awsSecretsManager({ prefix })',
  'src/stores/parameter-store.ts': 'awsParameterStore',
  'src/stores/google.ts': 'googleSecretManager',
  'src/stores/azure.ts': 'azureKeyVault',
};

test.each(Object.keys(recipes).filter((path) => !path.endsWith('index.ts')))(
  'production starts from %s',
  async (path) => {
    const server = await STAND_INS[ADAPTERS[path] ?? 'vault'](STORED);
    const env = {
      ...NO_METADATA,
      APP_ENV: 'production',
      PATH: `${join(root, 'bin')}:${process.env.PATH}`,
      STAND_IN: server.url,
      VAULT_ADDR: server.url,
      VAULT_TOKEN: TOKEN,
      AWS_ENDPOINT_URL: server.url,
      AWS_REGION: 'eu-west-1',
      AWS_ACCESS_KEY_ID: 'made-up',
      AWS_SECRET_ACCESS_KEY: 'made-up',
    };
    const recipe = path.startsWith('src/stores') ? [path.replace(/^src(.*)ts$/, './out$1js')] : [];
    const run = await nodeInBackground(root, ['main.js', ...recipe], env).finally(server.close);
    expect(succeeded(run)).toBe(`${KEY}\n`);
  },
);

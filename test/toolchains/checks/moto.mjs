import { join } from 'node:path';
import { versionOf, workspace } from '../lib/install.mjs';
import { freePort, succeed, withServer } from '../lib/processes.mjs';
import { copyFixture } from '../lib/project.mjs';

async function checkMoto(name) {
  copyFixture('moto', workspace, name);
  const options = { cwd: join(workspace, name), env: { AWS_EC2_METADATA_DISABLED: 'true' } };
  const port = await freePort();
  await withServer(['moto_server', '-H', '127.0.0.1', '-p', `${port}`], options, port, (url) =>
    succeed([process.execPath, 'main.mjs', url], options),
  );
}

export const moto = [
  {
    name: 'moto',
    needs: [['moto_server']],
    version: () => `AWS SDK ${versionOf('@aws-sdk/client-secrets-manager')}`,
    check: checkMoto,
  },
];

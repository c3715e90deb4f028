import { chmodSync, existsSync, mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { findProgram, freePort, succeed } from './processes.mjs';

// Debian keeps the server's programs off the PATH.
const DEBIAN = '/usr/lib/postgresql';
const inDebian = existsSync(DEBIAN) ? readdirSync(DEBIAN).map((version) => join(DEBIAN, version, 'bin/initdb')) : [];
const INITDB = inDebian.findLast(existsSync) ?? findProgram('initdb');

/** PostgreSQL will not run as root. */
function postgres(program, parameters, cwd) {
  const asOwner = process.getuid?.() === 0 ? ['runuser', '-u', 'nobody', '--'] : [];
  return succeed([...asOwner, join(dirname(INITDB), program), ...parameters], { cwd });
}

export async function withCluster(use) {
  const folder = mkdtempSync(join(tmpdir(), 'objenv-postgres-'));
  chmodSync(folder, 0o777);
  const port = await freePort();
  const control = (...words) => postgres('pg_ctl', ['-D', 'data', '-w', ...words], folder);
  try {
    await postgres(
      'initdb',
      ['-D', 'data', '-U', 'admin', '-N', '--auth-local=trust', '--auth-host=scram-sha-256'],
      folder,
    );
    await control('-l', 'log', '-o', `-h 127.0.0.1 -p ${port} -k ${folder} -F`, 'start');
    const sql = (text, database = 'postgres') =>
      postgres('psql', ['-h', folder, '-p', `${port}`, '-U', 'admin', '-d', database, '-c', text], folder);
    await use({ port, sql, log: () => readFileSync(join(folder, 'log'), 'utf8') }).finally(() =>
      control('-m', 'immediate', 'stop'),
    );
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

export const POSTGRES = [INITDB ?? 'initdb'];
export const postgresName = async () =>
  (await succeed([INITDB, '--version'])).replace(/.*(PostgreSQL)\) (\S+)[^]*/, '$1 $2');

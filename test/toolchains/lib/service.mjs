// The service of docs/clients.md, with a real PostgreSQL and a real Redis.
import { codeBlocks, recipe } from './page.mjs';
import { withCluster } from './postgres.mjs';
import { writeFiles } from './project.mjs';
import { withRedis } from './redis.mjs';

export const PASSWORD = 'Zr8vK2mQx7Lp4TnW';

export const SERVICE = {
  'src/mailers.ts': codeBlocks('getting-started').find(({ path }) => path === 'src/mailers.ts').code,
  ...Object.fromEntries(codeBlocks('clients').map(({ path, code }) => [path, code])),
  ...recipe(['testing', 'Give each test fresh clients']),
};

/** Starts the servers, and writes their addresses to the project's .env files. */
export function withServers(cwd, use) {
  return withCluster(({ port, sql }) =>
    withRedis(cwd, async (redis) => {
      const urlOf = (user, password = PASSWORD) => `postgres://${user}:${password}@127.0.0.1:${port}/postgres`;
      for (const user of ['shop', 'rotated']) await sql(`create role ${user} login password '${PASSWORD}'`);
      await sql('create table users (email text, welcomed boolean); grant all on users to public');
      const values = `DATABASE_URL=${urlOf('shop')}\nREDIS_URL=${redis.url}\n`;
      writeFiles(cwd, { '.env': values, '.env.test': values });
      const number = async (query) => Number(/^ *(\d+)$/m.exec(await sql(query))[1]);
      const connections = () => number("select count(*) from pg_stat_activity where usename = 'shop'");
      await use({ sql, number, connections, urlOf, redis });
    }),
  );
}

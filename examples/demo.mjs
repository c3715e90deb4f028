// Starts the shop under several environments, asks each one the same question, and prints the answers.
import { spawn } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';

// The shop's production is strict, so it would refuse a password that anyone could know.
const DATABASE_URL = `postgres://shop:${randomUUID()}@db.example/shop`;
const RUNS = [
  { title: 'development', variables: { NODE_ENV: 'development' } },
  { title: 'development, as acid_burn', variables: { NODE_ENV: 'development', OBJENV_USER: 'acid_burn' } },
  { title: 'test', variables: { NODE_ENV: 'test' } },
  { title: 'staging', variables: { APP_ENV: 'staging', DATABASE_URL } },
  { title: 'production', variables: { NODE_ENV: 'production', DATABASE_URL, BUCKET: 'shop-uploads' } },
  { title: "test, on production's database", variables: { NODE_ENV: 'test', DATABASE_URL }, refuses: true },
  {
    title: 'production, misconfigured',
    variables: {
      NODE_ENV: 'production',
      DATABSE_URL: DATABASE_URL,
      BUCKET: 'shop-uploads',
      CACHE_TTL: '30',
      SKIP_TLS: '1',
    },
    refuses: true,
  },
];

for (const { title, variables, refuses = false } of RUNS) {
  const env = {
    PATH: process.env.PATH,
    SYSTEMROOT: process.env.SYSTEMROOT,
    PORT: '0',
    OBJENV_USER: 'someone',
    ...variables,
  };
  const app = spawn(process.execPath, ['--import', 'tsx', 'src/server.ts'], {
    cwd: join(import.meta.dirname, 'shop'),
    env,
  });
  const errors = text(app.stderr);
  const [output] = await Promise.race([once(app.stdout, 'data'), once(app, 'exit')]);
  const url = /http:\S+/.exec(output)?.[0];
  try {
    if (url) console.log(title.padEnd(26), await (await fetch(url)).text());
    else
      console.log(
        `\n${title}\n\n${/^InvalidVariablesError: [^]*?(?=\n\n +at )/m.exec(await errors)?.[0] ?? (await errors)}`,
      );
  } finally {
    app.kill();
  }
  if (refuses === Boolean(url)) process.exitCode = 1;
}

await import('./from-a-store.mjs');

import { eventually, freePort, launch, succeed } from './processes.mjs';

/** Gives `use` a real Redis, which it may stop and start again on the same port. */
export async function withRedis(cwd, use) {
  const port = await freePort();
  let server;
  const redis = {
    url: `redis://127.0.0.1:${port}`,
    ask: (...words) => succeed(['redis-cli', '-h', '127.0.0.1', '-p', `${port}`, ...words]),
    async start() {
      server = launch(['redis-server', '--bind', '127.0.0.1', '--port', `${port}`, '--save', ''], { cwd });
      await eventually(() => server.output().includes('Ready to accept'), server.output);
    },
    stop: () => server.stop('SIGKILL'),
  };
  try {
    await redis.start();
    return await use(redis);
  } finally {
    await redis.stop();
  }
}

export const redisName = async () => `Redis ${/v=(\S+)/.exec(await succeed(['redis-server', '--version']))[1]}`;

// Each revision is loaded by a process of its own. It gets none of the caller's variables, shares no module with the other
// revision, and can be ended whatever the app's code does.
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { usageError } from '../../../../core/base/thrown';
import { NODES_OWN_VARIABLES } from '../../../app/loading/reload-app';
import { errorText } from '../../../terminal/errors';
import { describeRevision, type Revision, type RevisionRequest } from './revision';
import type { Secrets } from './secrets';

export const WORKER_COMMAND = 'describe-revision';

const LOAD_TIMEOUT_MS = 60_000;

type Reply<Value> = { readonly value: Value } | { readonly error: string };

/** Runs in the worker. It ends when the command closes the channel. */
export async function serveRevision(): Promise<void> {
  if (!process.send) throw usageError('This command is for "objenv diff --base" alone.');
  const send = process.send.bind(process);
  const receive = async <Value>(): Promise<Value> => (await once(process, 'message'))[0] as Value;
  // The app's code must not take this for a process manager's channel.
  delete process.send;
  try {
    const report = <Answer>(value: unknown): Promise<Answer> => {
      send({ value });
      return receive();
    };
    const value = await describeRevision(await receive(), { loaded: () => report(true), exchange: report });
    send({ value });
  } catch (error) {
    send({ error: errorText(error) });
  }
  await once(process, 'disconnect');
}

export interface RevisionWorker {
  readonly secrets: Promise<Secrets>;
  describe(secrets: Secrets): Promise<Revision>;
  stop(): void;
}

/** @param fail Makes the error for a revision that cannot be described. */
export function startWorker(request: RevisionRequest, fail: (cause: string) => Error): RevisionWorker {
  const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => NODES_OWN_VARIABLES.test(name)));
  const child = fork(process.argv[1]!, [WORKER_COMMAND], {
    cwd: request.project.root,
    env,
    serialization: 'advanced',
    stdio: ['ignore', 'ignore', 'ignore', 'ipc'],
  });
  function stop(): void {
    // Not SIGKILL, so that it ends a command which it has started.
    child.kill();
    if (child.connected) child.disconnect();
    process.off('exit', stop);
  }
  process.prependListener('exit', stop);

  const ended = once(child, 'exit').then(([code, signal]): Reply<never> => ({
    error: `It ended its process with ${code ?? signal}.`,
  }));
  async function ask<Value>(message: object, timeout: number): Promise<Value> {
    let timer: NodeJS.Timeout | undefined;
    const late = { error: `It did not finish within ${timeout / 1000} seconds. Check its top-level awaits and loops.` };
    child.send(message, () => undefined);
    const reply = await Promise.race([
      once(child, 'message').then(([given]) => given as Reply<Value>),
      ended,
      new Promise<Reply<never>>((resolve) => (timer = setTimeout(resolve, timeout, late))),
    ]).finally(() => clearTimeout(timer));
    if ('error' in reply) throw fail(reply.error);
    return reply.value;
  }
  // Commands and settings have deadlines of their own, so the later steps get only a last resort.
  const secrets = ask(request, LOAD_TIMEOUT_MS).then(() => ask<Secrets>({}, 10 * LOAD_TIMEOUT_MS));
  return { secrets, describe: (all) => ask(all, 10 * LOAD_TIMEOUT_MS), stop };
}

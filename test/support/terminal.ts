import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { folder } from './files';
import { CLI, exec, succeeded } from './project';

/** For tests that need tmux. CI installs it, so there they are never skipped. */
export const terminalTest =
  process.env.CI || exec('.', 'sh', ['-c', 'command -v tmux']).status === 0 ? test : test.skip;

/** Runs the command in a tmux server of its own, and hands `use` the keyboard and the screen. */
export async function inTerminal(cwd, parameters, use, prefix = '') {
  const socket = join(folder(), 'tmux');
  const tmux = (...words) => succeeded(exec(cwd, 'tmux', ['-S', socket, '-f', '/dev/null', ...words]));
  tmux(
    'new-session',
    '-d',
    '-x',
    '120',
    '-y',
    '80',
    `${prefix} '${process.execPath}' '${CLI}' ${parameters}; echo "exit=$?"; sleep 60`,
  );
  try {
    return await use({
      type: (text) => tmux('send-keys', '-l', '--', `${text}\r`),
      press: (key) => tmux('send-keys', key),
      colouredScreen: () => tmux('capture-pane', '-p', '-e'),
      async waitFor(pattern) {
        for (let tries = 0; ; tries++) {
          const screen = tmux('capture-pane', '-p', '-J').replace(/ +$/gm, '').trimEnd();
          if (pattern.test(screen)) return screen;
          if (tries > 600) throw new Error(`The screen never showed ${pattern}:\n${screen}`);
          await setTimeout(50);
        }
      },
    });
  } finally {
    tmux('kill-server');
  }
}

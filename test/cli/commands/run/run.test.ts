import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { write } from '../../../support/files';
import { app, appEnvironment, BARE_ENV, CLI, objenv, succeeded, TSX } from '../../../support/project';
import { inTerminal, terminalTest } from '../../../support/terminal';

const root = app(
  {
    'AppEnvironment.ts': appEnvironment(
      "DB: v.url(), LOGIN: v.string().secret().optional(), WAIT: v.duration().default(5000), HOSTS: v.array().default(['a,b'])",
      'all() { return { ...this.vars }; }',
    ),
  },
  {
    '.env.staging': 'HOST=h\nDB=x://${HOST}',
    login: 'from a file\n',
    'src/main.ts': "import { objenv } from './environments'; console.log(JSON.stringify(objenv.all()));",
  },
);
const inStaging = (...command) => ['run', '-e', 'staging', '--', ...command];

test('sets the name and the variables, and passes arguments as they are', () => {
  const script = 'echo "$APP_ENV $DB $WAIT $(pwd) $0 $1"';
  expect(succeeded(objenv(join(root, 'src'), inStaging('sh', '-c', script, '--help', '$HOME')))).toBe(
    `staging x://h 5000ms ${root}/src --help $HOME\n`,
  );
});

test('an app that it starts reads the same values', () => {
  const output = succeeded(
    objenv(root, inStaging(process.execPath, TSX, 'src/main.ts'), { env: { LOGIN_FILE: join(root, 'login') } }),
  );
  expect(JSON.parse(output)).toEqual({ DB: 'x://h', LOGIN: 'from a file', WAIT: 5000, HOSTS: ['a,b'] });
});

test('runs nothing if a variable is bad', () => {
  expect(objenv(root, 'run -- echo ran')).toMatchObject({
    status: 1,
    stdout: '',
    stderr: expect.stringMatching(/Missing\s+DB/),
  });
});

test('passes on the exit code', () => {
  expect(
    [['sh', '-c', 'exit 7'], ['sh', '-c', 'kill -KILL $$'], ['no-such-command']].map(
      (command) => objenv(root, inStaging(...command)).status,
    ),
  ).toEqual([7, 137, 2]);
});

test.each(['SIGINT', 'SIGTERM', 'SIGHUP'])('passes on %s', async (signal) => {
  const script = `process.on('${signal}', () => process.exit(42)); console.log('ready'); setTimeout(() => {}, 60_000)`;
  const child = spawn(process.execPath, [CLI, ...inStaging(process.execPath, '-e', script)], {
    cwd: root,
    env: BARE_ENV,
  });
  await once(child.stdout, 'data');
  child.kill(signal);
  expect(await once(child, 'exit')).toEqual([42, null]);
});

test("--user '' keeps the current user's override out of the command too", () => {
  const overridden = app();
  succeeded(objenv(overridden, 'generate user'));
  expect(
    JSON.parse(succeeded(objenv(overridden, ['run', '--user', '', '--', process.execPath, CLI, 'about', '--json'])))
      .class,
  ).toBe('Development');
});

terminalTest('Ctrl-C reaches the command once', async () => {
  write(root, {
    'count.js':
      "let count = 0; process.on('SIGINT', () => count++ || setTimeout(() => process.exit(count), 500)); console.log('ready'); setTimeout(() => {}, 60_000);",
  });
  await inTerminal(
    root,
    'run -e staging -- node count.js',
    async ({ waitFor, press }) => {
      await waitFor(/ready/);
      press('C-c');
      expect(await waitFor(/exit=/)).toContain('exit=1');
    },
    'trap : INT;',
  );
});

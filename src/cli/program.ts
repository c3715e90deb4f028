import { Command, InvalidArgumentError, Option } from 'commander';
import { VERSION } from './version';

function collect(value: string, earlier: string[] = []): string[] {
  return [...earlier, value];
}

function commaList(value: string, earlier: string[] = []): string[] {
  return [
    ...earlier,
    ...value
      .split(',')
      .map((item) => item.trim())
      .filter(Boolean),
  ];
}

function milliseconds(value: string): number {
  if (!/^[1-9]\d{0,8}$/.test(value)) throw new InvalidArgumentError('Give a whole number of milliseconds.');
  return Number(value);
}

const FLAGS = {
  environment: () => new Option('-e, --environment <name>', 'the environment, in place of the current one'),
  user: () => new Option('--user <name>', 'the user, in place of the current one'),
  host: () => new Option('--host <name>', 'the host, in place of the current one'),
  groups: () => new Option('--groups <names>', 'active groups of variables, comma-separated').argParser(commaList),
  json: () => new Option('--json', 'print JSON'),
  dryRun: () => new Option('--dry-run', 'say what would be written, and write nothing'),
  values: () => new Option('--values', 'call the settings that take no arguments'),
  timeout: () =>
    new Option('--timeout <ms>', 'how long --values waits for a setting').argParser(milliseconds).default(2000),
  output: () => new Option('--output <file>', 'where to write'),
};
const SELECTION = ['environment', 'user', 'host'] as const;

function define(
  parent: Command,
  usage: string,
  description: string,
  flags: readonly (keyof typeof FLAGS)[],
  examples: readonly string[],
): Command {
  const command = parent.command(usage).description(description);
  for (const flag of flags) command.addOption(FLAGS[flag]());
  if (flags.includes('environment')) command.showHelpAfterError('Name an environment with -e. Add --help for usage.');
  return command.addHelpText('after', `\nExamples:\n${examples.map((example) => `  ${example}`).join('\n')}`);
}

/** Each command is imported when it runs, which keeps --help quick. `finish` receives its exit code. */
export function createProgram(finish: (code: number) => void): Command {
  const program = new Command('objenv')
    .description('Scaffold, explain, compare and check environment classes.')
    .version(VERSION)
    .exitOverride()
    .enablePositionalOptions()
    .showHelpAfterError('Add --help for usage.')
    .addHelpText(
      'after',
      '\nExamples:\n  objenv init\n  objenv generate user\n  objenv diff staging production\n  objenv check -e production --from values.json\n\nExit codes: 0 fine, 1 problems found, 2 could not run.',
    );

  define(
    program,
    'init',
    'write the class hierarchy for this project',
    ['dryRun'],
    ['objenv init --env qa,beta', 'objenv init --from .env.example'],
  )
    .option('--dir <folder>', 'where the classes go (default: src/environments)')
    .option('--js', 'write JavaScript, whatever the project uses')
    .addOption(new Option('--ts', 'write TypeScript, whatever the project uses').conflicts('js'))
    .option('--env <names>', 'more environments, comma-separated', commaList)
    .option('--from <file>', 'declare the variables of a .env file')
    .action(async (flags) => finish((await import('./commands/init')).init(flags)));

  const generate = define(
    program,
    'generate',
    'write a class, .env.example or a script',
    [],
    ['objenv generate user', 'objenv generate environment qa', 'objenv generate dotenv'],
  );
  define(
    generate,
    'environment <name>',
    'a class for another environment',
    ['dryRun'],
    ['objenv generate environment review --extends Staging'],
  )
    .alias('env')
    .option('--extends <class>', 'its parent (default: ProductionEnvironment)')
    .action(async (name: string, flags) =>
      finish((await import('./commands/generate-class')).generateEnvironment(name, flags)),
    );
  for (const [name, level, example] of [
    ['user', 'users', '--user john.doe'],
    ['host', 'hosts', '--host web-01 -e production'],
    ['user-host', 'userHosts', '--user joe --host laptop'],
  ] as const) {
    define(
      generate,
      name,
      `an override for one ${name.replace('-', ' on one ')}`,
      [...SELECTION, 'dryRun'],
      [`objenv generate ${name}`, `objenv generate ${name} ${example}`],
    ).action(async (flags) => finish(await (await import('./commands/generate-class')).generateOverride(level, flags)));
  }
  define(
    generate,
    'dotenv',
    '.env.example, from the declarations of every environment or of one',
    [...SELECTION, 'output', 'dryRun'],
    ['objenv generate dotenv', 'objenv generate dotenv --check'],
  )
    .option('--check', 'write nothing, and exit 1 if the file is stale')
    .action(async (flags) => finish(await (await import('./commands/generate-dotenv')).generateDotenv(flags)));
  define(
    generate,
    'script',
    'a pre-deploy check (for production unless -e), or git hooks',
    [...SELECTION, 'output', 'dryRun'],
    [
      'objenv generate script --heroku shop',
      'objenv generate script --kubernetes configmap/shop --kubernetes secret/shop',
      'objenv generate script --git-hook',
    ],
  )
    .option('--heroku <app>', "check a Heroku app's config")
    .option('--kubernetes <resource>', 'check a ConfigMap or Secret; may repeat', collect)
    .addOption(new Option('--namespace <name>', 'the Kubernetes namespace').conflicts(['heroku', 'gitHook']))
    .addOption(new Option('--git-hook', 'run "objenv check" after a checkout or merge').conflicts('output'))
    .action(async (flags) => finish((await import('./commands/generate-script')).generateScript(flags)));

  define(program, 'sync', 'rewrite the registry from the class files', ['dryRun'], ['objenv sync']).action(
    async (flags) => finish((await import('./commands/sync')).sync(flags)),
  );

  define(
    program,
    'about',
    'show which class is chosen, and why',
    [...SELECTION, 'json'],
    ['objenv about', 'objenv about -e production --host web-01'],
  ).action(async (flags) => finish(await (await import('./commands/about')).about(flags)));

  define(
    program,
    'show',
    'list settings and variables with their sources',
    [...SELECTION, 'groups', 'values', 'timeout', 'json'],
    ['objenv show', 'objenv show -e staging --values'],
  ).action(async (flags) => finish(await (await import('./commands/show')).show(flags)));

  define(
    program,
    'diff <environments...>',
    'show what differs between environments',
    ['user', 'host', 'groups', 'values', 'timeout', 'json'],
    ['objenv diff staging production', 'objenv diff test staging production --format markdown'],
  )
    .addOption(new Option('--format <format>', 'how to print').choices(['table', 'markdown', 'json']).default('table'))
    .action(async (names: string[], flags) => finish(await (await import('./commands/diff')).diff(names, flags)));

  define(
    program,
    'check',
    'say whether an environment would start',
    [...SELECTION, 'groups', 'json'],
    ['objenv check', 'objenv check --all', 'heroku config --json | objenv check -e production --from -'],
  )
    .addOption(new Option('--all', 'check every class, with no variables').conflicts([...SELECTION, 'groups', 'from']))
    .option('--from <file>', "a deployment's values as JSON or .env, or - for a pipe; may repeat", collect)
    .option('--quiet', 'print only what fails the check')
    .option('--strict', 'fail on warnings too')
    .action(async (flags) => finish(await (await import('./commands/check')).check(flags)));

  define(
    program,
    'extract [paths...]',
    'find process.env reads and NODE_ENV branches',
    ['json'],
    ['objenv extract', 'objenv extract src --declarations'],
  )
    .option('--tests', 'search test files too')
    .option('--declarations', 'print declarations for the undeclared names')
    .option('--strict', 'exit 1 on any find')
    .action(async (paths: string[], flags) => finish(await (await import('./commands/extract')).extract(paths, flags)));

  define(
    program,
    'setup',
    'ask for missing variables and save them locally',
    [...SELECTION, 'groups', 'json'],
    ['objenv setup', 'objenv setup -e test'],
  ).action(async (flags) => finish(await (await import('./commands/setup')).setup(flags)));

  define(
    program,
    'run <command...>',
    'validate, then run a command with the variables',
    [...SELECTION, 'groups'],
    ['objenv run -e staging -- node server.js'],
  )
    .passThroughOptions()
    .action(async (command: string[], flags) => finish(await (await import('./commands/run')).run(command, flags)));

  return program;
}

import { InvalidArgumentError, Option, type Command } from 'commander';

/** For a flag that may be given several times. */
export function repeated(value: string, earlier: string[] = []): string[] {
  return [...earlier, value];
}

export function commaList(value: string, earlier: string[] = []): string[] {
  const items = value.split(',').map((item) => item.trim());
  return [...earlier, ...items.filter(Boolean)];
}

function milliseconds(value: string): number {
  if (!/^[1-9]\d{0,8}$/.test(value)) throw new InvalidArgumentError('Give a whole number of milliseconds.');
  return Number(value);
}

/** The flags that mean the same in several commands. Any other stands in its command's file. */
const SHARED_FLAGS = {
  environment: () => new Option('-e, --environment <name>', 'the environment, in place of the current one'),
  user: () => new Option('--user <name>', 'the user, in place of the current one'),
  host: () => new Option('--host <name>', 'the host, in place of the current one'),
  groups: () =>
    new Option('--groups <names>', "active groups of variables, comma-separated, or '*' for all").argParser(commaList),
  stores: () => new Option('--no-stores', "do not ask the class's secret stores"),
  from: () =>
    new Option('--from <file>', "a deployment's values: a file, FILE#PATH, or - for a pipe; may repeat").argParser(
      repeated,
    ),
  container: () => new Option('--container <name>', 'which service or container of the --from values is meant'),
  dir: () => new Option('--dir <folder>', 'the folder of the classes, such as dist/environments'),
  json: () => new Option('--json', 'print JSON'),
  dryRun: () => new Option('--dry-run', 'say what would be written, and write nothing'),
  values: () => new Option('--values', 'call the settings that take no arguments and return a value'),
  timeout: () =>
    new Option('--timeout <ms>', 'how long --values waits for a setting').argParser(milliseconds).default(2000),
  output: () => new Option('--output <file>', 'where to write'),
};

export const SELECTION = ['environment', 'user', 'host'] as const;

interface CommandText {
  readonly usage: string;
  readonly description: string;
  readonly sharedFlags: readonly (keyof typeof SHARED_FLAGS)[];
  readonly examples: readonly string[];
}

export function defineCommand(parent: Command, { usage, description, sharedFlags, examples }: CommandText): Command {
  const command = parent.command(usage).description(description);
  for (const flag of sharedFlags) command.addOption(SHARED_FLAGS[flag]());
  if (sharedFlags.includes('environment'))
    command.showHelpAfterError('Name an environment with -e. Add --help for usage.');
  return command.addHelpText('after', `\nExamples:\n${examples.map((example) => `  ${example}`).join('\n')}`);
}

/** Makes an action of a function that returns the exit code. */
export function exitingWith<Given extends unknown[]>(
  run: (...parameters: Given) => number | Promise<number>,
): (...parameters: Given) => Promise<void> {
  return async (...parameters) => {
    process.exitCode = await run(...parameters);
  };
}

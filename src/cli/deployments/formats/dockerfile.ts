// The ENV of one stage of a Dockerfile. A stage inherits only from the stages that it is built FROM.
import { Arg, Copy, DockerfileParser, Env, From, Run, type Instruction } from 'dockerfile-ast';
import { didYouMean, shellNames } from '../../../core/base/names';
import { usageError } from '../../../core/base/thrown';
import { MAX_VALUE_SIZE, type Literal } from '../../../core/sources/source';
import { expandWord, type Scope } from './dockerfile-words';
import { nothingUnseen, type Layer } from './layer';

interface Variable {
  /** `undefined` if only the build knows it. */
  readonly text: string | undefined;
  readonly written: string;
  readonly line: number;
}

interface Stage {
  readonly name: string | undefined;
  readonly env: Map<string, Variable>;
  /** These are gone once the image is built. */
  readonly args: Map<string, string | undefined>;
  /** The names that its own instructions refer to. */
  readonly used: string[];
}

const lineOf = (instruction: Instruction): number => instruction.getRange().start.line + 1;

function stagesOf(text: string, file: string): Stage[] {
  const dockerfile = DockerfileParser.parse(text);
  const escape = dockerfile.getEscapeCharacter();
  const beforeFrom: Stage = { name: undefined, env: new Map(), args: new Map(), used: [] };
  const stages: Stage[] = [];
  // An ARG is empty outside its scope. Any other name may be the base image's.
  const allArgs = new Set(
    dockerfile
      .getInstructions()
      .flatMap((one) => (one instanceof Arg ? one.getProperties() : []))
      .map((one) => one.getName()),
  );

  function expand(word: string, scope: Scope, instruction: Instruction): string | undefined {
    const expanded = expandWord(word, escape, scope);
    if ((expanded?.length ?? 0) <= MAX_VALUE_SIZE) return expanded;
    throw usageError(`${file}:${lineOf(instruction)}: a value is over the limit of 1 MiB.`);
  }

  for (const instruction of dockerfile.getInstructions()) {
    const { env, args, used } = stages.at(-1) ?? beforeFrom;
    const scope: Scope = (name) => {
      if (env.has(name)) return env.get(name)!.text;
      return args.has(name) || !allArgs.has(name) ? args.get(name) : '';
    };
    const heredocs = instruction instanceof Run || instruction instanceof Copy ? instruction.getHeredocs() : [];
    if (heredocs.some((heredoc) => !heredoc.getDelimiterRange()))
      throw usageError(
        `${file}:${lineOf(instruction)}: a << starts a here-document that never ends, which hides the rest of the file. End it, or split the two marks with quotes.`,
      );
    if (!(instruction instanceof From)) used.push(...shellNames(instruction.getTextContent()));
    if (instruction instanceof From) {
      const image = expand(instruction.getImage() ?? '', (name) => beforeFrom.args.get(name), instruction);
      const parent = image && stages.findLast(({ name }) => name === image.toLowerCase());
      const name = instruction.getBuildStage()?.toLowerCase();
      stages.push(
        parent
          ? { name, env: new Map(parent.env), args: new Map(parent.args), used: [...parent.used] }
          : { name, env: new Map(), args: new Map(), used: [] },
      );
    } else if (instruction instanceof Arg) {
      for (const property of instruction.getProperties()) {
        const [name, written] = [property.getName(), property.getUnescapedValue()];
        args.set(
          name,
          written === null ? (args.get(name) ?? beforeFrom.args.get(name)) : expand(written, scope, instruction),
        );
      }
    } else if (instruction instanceof Env) {
      // Each value of one instruction sees the variables from before it.
      const assigned = instruction.getProperties().map((property): [string, Variable] => {
        const written = property.getUnescapedValue();
        if (written === null)
          throw usageError(
            `${file}:${lineOf(instruction)}: an ENV has no value. Write NAME=value, with quotes around any spaces.`,
          );
        return [property.getName(), { text: expand(written, scope, instruction), written, line: lineOf(instruction) }];
      });
      for (const [name, variable] of assigned) env.set(name, variable);
    }
  }
  return stages;
}

/** @param stageName Default: the last stage. */
export function dockerfileLayer(text: string, file: string, stageName: string | undefined): Layer {
  const stages = stagesOf(text, file);
  const stage =
    stageName === undefined ? stages.at(-1) : stages.findLast(({ name }) => name === stageName.toLowerCase());
  const names = stages.flatMap(({ name }) => name ?? []);
  if (!stages.length) throw usageError(`${file} has no FROM, so it builds no image. Check that it is whole.`);
  if (!stage)
    throw usageError(
      `${file} has no stage ${stageName}.${didYouMean(stageName!, names)} It has: ${names.join(', ') || 'none with a name'}.`,
    );
  const [values, unseen] = [new Map<string, Literal>(), nothingUnseen()];
  for (const [name, { text: value, written, line }] of stage.env) {
    const origin = `${file}:${line}`;
    if (value === undefined)
      unseen.names.set(name, { reason: `${origin} takes it from the build`, reference: written });
    else values.set(name, { kind: 'text', name, origin, text: value });
  }
  const source = {
    kind: 'process',
    origin: file,
    get: (name: string) => values.get(name),
    names: () => values.keys(),
  } as const;
  return { source, unseen, platformNames: stage.used };
}

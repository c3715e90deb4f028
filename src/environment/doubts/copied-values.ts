import { attempt } from '../../errors/thrown';
import { disk } from '../../platform';
import { isNamedAsSecret } from '../../secrets/names';
import { hasPrivateKey } from '../../secrets/private-key';
import { lineBehind } from '../../sources/dotenv/copies';
import { readingsBehind } from '../../sources/lookup';
import { placeOf, type Assignment, type Definition } from '../../sources/source';
import { convertDefault, convertUnset } from '../../variables/convert';
import type { Outcome } from '../../variables/evaluate';
import type { Surroundings } from '../choosing/find-sources';
import { developmentFiles } from '../choosing/isolate';
import { pointsAtThisMachine } from './local-default';
import type { Scene } from './warning';

const HOST_NAME = /(?:^|_)(?:HOST|HOSTNAME|ADDR|ENDPOINT|SERVER|BROKER)S?$/i;
const ANY_ADDRESS = ['0.0.0.0', '::'];

/** The line for development that a value of the process repeats, unless an own file does too. */
function copiedLine(definition: Definition | undefined, surroundings: Surroundings): Assignment | undefined {
  const { name, sources, envFiles, search } = surroundings;
  const process = sources[0]!;
  if (definition?.kind !== 'text' || definition.origin !== process.origin || definition.handover) return undefined;
  const line = lineBehind(definition, developmentFiles(surroundings), process);
  if (!line) return undefined;
  // An app that leaves the files to a loader has own files too, though they are not among its sources.
  const own = envFiles?.folder ? [] : attempt(() => search!.cascadeIn(search!.here)?.own(name.value));
  return lineBehind(definition, [...sources.slice(1), ...(own ?? [])], process) ? undefined : line;
}

/** The copied lines that a variable's value is made from, each with its text in the process. */
function copiesIn({ state, reading }: Outcome, { surroundings }: Scene): [line: Assignment, text: string][] {
  if (state !== 'set') return [];
  return readingsBehind(reading!).flatMap(({ definition, text }) => {
    const line = copiedLine(definition, surroundings);
    return line ? [[line, text.trim()] as [Assignment, string]] : [];
  });
}

function explain(line: Assignment, { name }: Surroundings): string {
  return (
    `${line.name} in the process has the value of ${placeOf(line)}, which is for development. Bun, Next.js and dotenv ` +
    `copy that file there.\nTurn that off, or set another value in the process. If ${name.value} is meant to have this one, repeat it in .env.${name.value}.`
  );
}

function isSecret(name: string, text: string, { spec }: Outcome): boolean {
  if (spec.isSecret || hasPrivateKey(text)) return true;
  return !spec.isPublic && !spec.type.isScalar && isNamedAsSecret(name);
}

function isAddress(name: string, text: string, { spec }: Outcome): boolean {
  if (ANY_ADDRESS.includes(text) || spec.type.isScalar) return false;
  return text.includes('://') || pointsAtThisMachine(text) || HOST_NAME.test(name) || !!spec.type.isAddress;
}

/** No two environments share a secret, a URL or a host by chance. */
export function isNoCoincidence(name: string, text: string, outcome: Outcome): boolean {
  return isSecret(name, text, outcome) || isAddress(name, text, outcome);
}

export function copiedValue(outcome: Outcome, scene: Scene): string | undefined {
  const copy = copiesIn(outcome, scene).find(([{ name }, text]) => isNoCoincidence(name, text, outcome));
  return copy && explain(copy[0], scene.surroundings);
}

function isDefaultAnyway({ spec, value }: Outcome): boolean {
  const unset = spec.fallback ? convertDefault(spec, disk) : spec.type.whenUnset && convertUnset(spec);
  return unset === value || !!attempt(() => JSON.stringify(unset) === JSON.stringify(value));
}

/** Any other value may be the same by chance. */
export function possibleCopy(outcome: Outcome, scene: Scene): string | undefined {
  const [copy] = copiesIn(outcome, scene);
  return copy && !isDefaultAnyway(outcome) ? explain(copy[0], scene.surroundings) : undefined;
}

/** A laptop's switches would leave out production's stores or its checks. */
export function copiedSwitch({ surroundings }: Scene): string | undefined {
  const line = ['OBJENV_STORES', 'OBJENV_VALIDATE', 'OBJENV_GROUPS']
    .map((name) => copiedLine(surroundings.sources[0]!.get(name), surroundings))
    .find(Boolean);
  return line && explain(line, surroundings);
}

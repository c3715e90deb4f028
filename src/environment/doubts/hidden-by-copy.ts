import { attempt } from '../../errors/thrown';
import { Lookup, type Reading } from '../../sources/lookup';
import { placeOf, type Source } from '../../sources/source';
import type { Outcome } from '../../variables/evaluate';
import { readFact } from '../choosing/fact';
import type { Scene } from './warning';

/** Nothing if its references need more than these files, since then there is nothing to compare. */
function textIn(files: readonly Source[], name: string): Reading | undefined {
  return attempt(() => new Lookup(files).read(name));
}

/** A value of the environment's own file, which a copy of another file, made into the process, has hidden. */
export function hiddenByCopy({ name, reading }: Outcome, { surroundings }: Scene): string | undefined {
  const { envFiles, sources } = surroundings;
  if (!envFiles || reading?.definition.kind !== 'text') return undefined;
  const files = sources.filter(({ kind }) => kind === 'env-file');
  const own = textIn(files, name);
  const isOwn = envFiles.own(surroundings.name.value).some(({ origin }) => origin === own?.definition.origin);
  if (!own || !isOwn || own.text === reading.text) return undefined;

  // Bun and Next.js choose their files by NODE_ENV alone. Another environment's broken file must not stop this one.
  const nodeEnv = readFact(sources.slice(0, 1), 'NODE_ENV')?.value ?? 'development';
  const loaded = attempt(() => envFiles.forEnvironment(nodeEnv)) ?? envFiles.common(surroundings.name.value);
  const copied = loaded.find((file) => file.get(name) && textIn([file, ...files], name)?.text === reading.text);
  return (
    copied &&
    `${name} has the value of ${copied.origin} in the process, which hides ${placeOf(own.definition)}. ` +
      `Bun, Next.js and dotenv copy that file there. Move ${name} out of it, or turn their loading off.`
  );
}

import { attempt } from '../../errors/thrown';
import { fold } from '../../names/fold';
import { HANDOVER } from '../../sources/handover';
import { THE_PROCESS } from '../../sources/process';
import { handoverOf, without, type Definition, type Source } from '../../sources/source';
import { readFact } from './fact';
import type { Surroundings } from './find-sources';

/** Whether a file says by itself that it is for this environment, as a server's .env may. */
export function namesEnvironment(file: Source, { name, sources }: Surroundings): boolean {
  if (!file.get('APP_ENV') && !file.get('NODE_ENV')) return false;
  // Of the process, only the keys that decrypt the file: a reference to more would make any file name any environment.
  const alone = [file, without(sources[0]!, ({ name: key }) => !key.startsWith('DOTENV_PRIVATE_KEY'))];
  const named = attempt(() => readFact(alone, 'APP_ENV') ?? readFact(alone, 'NODE_ENV'));
  return !!named && fold(named.value) === fold(name.value);
}

/** Whether the cascade has a file for this environment alone, such as .env.production. */
export function hasOwnFiles({ name, envFiles }: Surroundings): boolean {
  return !!envFiles?.folder && envFiles.own(name.value).length > 0;
}

/** The .env and .env.local files among the sources, less those that name this environment. */
export function sharedFiles(surroundings: Surroundings): Source[] {
  const { name, sources, envFiles } = surroundings;
  if (!envFiles) return [];
  const own = envFiles.own(name.value);
  return sources.filter(
    (source) => source.kind === 'env-file' && !own.includes(source) && !namesEnvironment(source, surroundings),
  );
}

/** The process, less what `objenv run` found for another environment or without isolation. */
export function isolatedProcess(process: Source, name: string): Source {
  function isForeign(definition: Definition): boolean {
    const handover = handoverOf(definition);
    return !!handover && !(handover.isIsolated && fold(handover.environment) === fold(name));
  }
  return process.get(HANDOVER) ? without(process, isForeign) : process;
}

/** All that follows the choice of an isolated class sees only these sources, so nothing else has to check. */
export function isolate(surroundings: Surroundings): Surroundings {
  const passedOver = sharedFiles(surroundings);
  const [process, ...others] = surroundings.sources.filter((source) => !passedOver.includes(source));
  return { ...surroundings, sources: [isolatedProcess(process!, surroundings.name.value), ...others], passedOver };
}

const foundForDevelopment = new WeakMap<Surroundings, Source[]>();

/** Every file for development that a loader may have copied into the process, whichever files this start reads. */
export function developmentFiles(surroundings: Surroundings): Source[] {
  const { sources, envFiles, search, passedOver = [] } = surroundings;
  if (search && !foundForDevelopment.has(surroundings)) {
    const starts = new Set([envFiles?.folder, sources[0]!.origin === THE_PROCESS && search.here]);
    const cascades = [...starts].flatMap((start) => (start ? [search.cascadeIn(start), ...search.above(start)] : []));
    // A broken one is no reason to stop another environment.
    const nearby = cascades.flatMap(
      (cascade) => (cascade && attempt(() => cascade.forEnvironment('development'))) ?? [],
    );
    const files = [...new Set([...passedOver, ...nearby])].filter((file) => !namesEnvironment(file, surroundings));
    foundForDevelopment.set(surroundings, files);
  }
  return foundForDevelopment.get(surroundings) ?? [];
}

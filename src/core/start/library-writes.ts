// What other libraries read from `process.env`, and so must find there.
import type { LibraryValues } from '../plan/library-values';
import type { Plan } from '../plan/plan';
import { isProduction } from '../plan/profile';
import type { Resolution } from '../plan/resolution';
import { wholeProcess } from '../plan/source-stack';
import { writtenForLibraries, type ProcessWrite } from '../sources/inherited/exports';
import { textIn } from '../sources/source';
import { isRefusal } from '../variables/spec';

/** The files' values for libraries' own variables. */
export function libraryWrites(values: LibraryValues, { profile }: Plan): ProcessWrite[] {
  const origin = { exportedFor: profile.name, isForLibraries: true };
  return [...values].flatMap(([name, value]) => (isRefusal(value) ? [] : { name, text: value.text, origin }));
}

/**
 * Express sends stack traces to visitors unless NODE_ENV is production. Staging does not get that value, because Knex or
 * node-config would then pick production's settings.
 */
function nodeEnvWrites({ profile, sources, selectedClass }: Plan): ProcessWrite[] {
  const isSet = wholeProcess(sources).some((source) => textIn(source, 'NODE_ENV')?.trim());
  if (!selectedClass || isSet || !isProduction(profile)) return [];
  return [{ name: 'NODE_ENV', text: 'production', origin: { exportedFor: profile.name, isForLibraries: true } }];
}

/**
 * Everything that a start writes for libraries. A class also withdraws what was written for another environment, and a
 * reload withdraws what `earlier` had and the files have lost.
 */
export function writesForLibraries({ plan, inputs }: Resolution, earlier?: LibraryValues): ProcessWrite[] {
  if (plan.options.source) return [];
  const writes = [...nodeEnvWrites(plan), ...libraryWrites(inputs.forLibraries, plan)];
  const stale = (plan.selectedClass ? writtenForLibraries() : []).filter(
    ([name, environment]) =>
      (environment !== plan.profile.name || earlier?.has(name)) && !writes.some((write) => write.name === name),
  );
  return [...stale.map(([name]) => ({ name, text: null })), ...writes];
}

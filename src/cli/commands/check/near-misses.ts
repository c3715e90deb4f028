import { fold, isPair, nearest } from '../../../core/base/names';
import { STATICS } from '../../../core/classes/class-info';
import { isControlVariable, OWN_VARIABLES } from '../../../core/sources/control-variables';
import { isRecordVariable } from '../../../core/sources/inherited/records';
import { allKeyNames } from '../../../core/sources/keys';
import type { App } from '../../app/loading/load-app';
import { declaredNames, type ClassCatalog } from '../../app/members';
import type { ClassResolution } from '../../app/plan-app';
import { isSystemVariable } from '../../syntax/system-variables';

/** What shells and CI services set beside the system's own. An app may declare these, but they are never a slip. */
const USUAL_NAMES =
  'USERNAME HOST HOSTNAME SHLVL COLOR LANGUAGE MAIL EDITOR PAGER LESS DISPLAY NODE NAME JOB_NAME JOB_URL BUILD_ID BUILD_URL NODE_NAME GIT_URL';
const USUAL_PREFIXES = 'SSH_ TERM_ CI_ RUNNER_ CIRCLE_ BUILDKITE_ KUBERNETES_ VSCODE_';

function isUsual(name: string, all: readonly string[]): boolean {
  if (name.startsWith('GITHUB_')) return all.includes('GITHUB_ACTIONS');
  const hasPrefix = USUAL_PREFIXES.split(' ').some((prefix) => name.startsWith(prefix));
  return hasPrefix || USUAL_NAMES.split(' ').includes(name) || isSystemVariable(name);
}

/** A process has many variables that are not the app's, so only a single slip counts. The report has those that are missing. */
export function misspeltVariables(resolution: ClassResolution, app: App): string[] {
  const {
    plan,
    results,
    inputs: { sources },
  } = resolution;
  const given = sources.filter(({ kind }) => kind === 'process').flatMap((source) => [...source.names()]);
  const known = new Set([...declaredNames(app), ...results.flatMap(({ name }) => allKeyNames(plan.keysOf(name)))]);
  const unset = [
    ...results.filter(({ status, spec }) => (status === 'unset' || status === 'default') && !spec.role),
    ...['APP_ENV', 'NODE_ENV'].filter((name) => !given.includes(name)).map((name) => ({ name })),
  ].map(({ name }) => name);

  return given.flatMap((name) => {
    if (known.has(name) || isRecordVariable(name) || isControlVariable(name)) return [];
    const place = sources.find((source) => source.get(name))?.get(name)!.origin;
    const isOurs = fold(name).startsWith('OBJENV');
    const candidates = [...unset, ...OWN_VARIABLES].filter((other) => !isPair(name, other));
    const meant = isOurs ? nearest(name, OWN_VARIABLES) : !isUsual(name, given) && nearest(name, candidates, 1);
    if (!place || !(meant || isOurs)) return [];
    return [
      `${name} is set in ${place}, but nothing reads it. ${meant ? `Did you mean ${meant}?` : `These are read: ${OWN_VARIABLES.join(', ')}.`}`,
    ];
  });
}

/** No compiler checks a static that its parent lacks, and a misspelt one would switch its guard off. */
export function misspeltStatics(catalog: ClassCatalog): string[] {
  return catalog.classes.flatMap(({ Class, owner }) => {
    const misspelt = Object.entries(Object.getOwnPropertyDescriptors(Class)).flatMap(([name, { value }]) => {
      const meant = /^(?:deploy|isDeployed)$/.test(name) ? 'deployed' : nearest(name, STATICS);
      if (meant && meant !== name) return [`static ${name} of ${owner} does nothing. Did you mean ${meant}?`];
      const isOdd =
        ['strict', 'isolated', 'deployed'].includes(name) && value !== undefined && typeof value !== 'boolean';
      return isOdd ? [`static ${name} of ${owner} does nothing, since it is not true or false.`] : [];
    });
    const notStatic = STATICS.flatMap((name) => catalog.ownMembers(Class).get(name) ?? [])
      .filter(({ name, kind }) => kind === 'field' || name === 'secretStores')
      // An app may well have a setting that is called variant.
      .filter(({ name, source }) => name !== 'variant' || fold(owner).endsWith(fold(source)))
      .map(({ name }) => `${name} of ${owner} does nothing, since it is not static. Put "static" before it.`);
    return [...misspelt, ...notStatic];
  });
}

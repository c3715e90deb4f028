import { join } from 'node:path';
import { disk } from '../../core/base/platform';
import { discoverSources } from '../../core/plan/discover-sources';
import { detectName } from '../../core/plan/identity';
import { resolveOptions } from '../../core/plan/options';

const NOT_ENVIRONMENTS =
  /^(?:local|examples?|samples?|template|tpl|dist|defaults?|schema|vault|keys|me|secrets?|shared|common|base|bak|backup|old|orig|save|copy|tmp|sw[op]|enc|encrypted|gpg|age|json|ya?ml|txt|md|[cm]?[jt]s|index|all)$/i;
// config/ also holds files such as database.js, so there a name has to look like an environment's.
const USUAL_ENVIRONMENTS =
  /^(?:qa|uat|sit|ci|e2e|alpha|beta|demo|dev|development|test|testing|stage|staging|(?:pre[-_]?)?prod(?:uction)?|preview|review|sandbox|canary|perf|integration|acceptance|training)\d*(?:-(?:\d+|eu|us|uk|ap|asia))?$/i;

export function isUsualEnvironment(name: string): boolean {
  return USUAL_ENVIRONMENTS.test(name);
}

function currentName(): string[] {
  try {
    return [detectName(undefined, discoverSources(resolveOptions({})), new Map()).name.value];
  } catch {
    // A broken .env is for "objenv check" to report, once there are classes.
    return [];
  }
}

/** The environments that a project's files and the process already speak of. */
export function findEnvironmentNames(root: string): string[] {
  const matches = (folder: string, pattern: RegExp): string[] =>
    (disk!.list(join(root, folder)) ?? []).flatMap(
      (entry) => (disk!.has(join(root, folder, entry), 'file') && pattern.exec(entry)?.[1]) || [],
    );
  const configFile = /^([\w-]+)\.(?:json5?|ya?ml|toml|[cm]?[jt]s)$/;
  const named = [
    ...matches('', /^\.env\.([a-z\d][\w-]*)(?:\.local)?$/i),
    ...matches('config/environments', configFile),
    ...matches('config/env', configFile),
  ];
  return [
    ...named.filter((name) => !NOT_ENVIRONMENTS.test(name)),
    ...matches('config', configFile).filter(isUsualEnvironment),
    ...currentName(),
  ];
}

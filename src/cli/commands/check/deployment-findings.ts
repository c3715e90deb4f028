// What `check` finds in a deployment's values, beside what start-up would.
import { join } from 'node:path';
import { groupBy } from '../../../core/base/group-by';
import { fold, isPair, nearest } from '../../../core/base/names';
import { disk } from '../../../core/base/platform';
import { attempt } from '../../../core/base/thrown';
import { failure, warning, type Diagnostic } from '../../../core/plan/resolution';
import { OWN_VARIABLES } from '../../../core/sources/control-variables';
import { readEnvFile } from '../../../core/sources/dotenv/file';
import { placeOf, textIn } from '../../../core/sources/source';
import { shown } from '../../../project/locate';
import type { App } from '../../app/loading/load-app';
import type { Deployment } from '../../deployments/deployment';
import { unreadNames } from '../../deployments/unread-names';

const MAX_NAMES = 20;
/** Any further unread names share one warning. */
const MAX_PLACED = 100;
/** What Go's templates write for a value that is not there. */
const MISSING_IN_TEMPLATE = /%!\w\(|<no value>|<nil>/;

function listed(names: readonly string[]): string {
  const more = names.length - MAX_NAMES;
  return names.slice(0, MAX_NAMES).join(', ') + (more > 0 ? ` and ${more} more` : '');
}

function unreadFindings(deployment: Deployment, app: App): Diagnostic[] {
  const { resolution, values, listing } = deployment;
  const unset = resolution.results.filter(({ status }) => ['unset', 'default', 'missing'].includes(status));
  const candidates = [...unset.map(({ name }) => name), 'APP_ENV', 'NODE_ENV', ...OWN_VARIABLES];
  const entries = unreadNames(deployment, app).map((name, index) => {
    if (index >= MAX_PLACED) return { name, place: 'set', meant: undefined, code: 'unread' };
    const raw = values.sources.find((source) => source.get(name))?.get(name);
    const place = listing?.setElsewhere.includes(name) ? 'in setElsewhere' : raw ? `set in ${placeOf(raw)}` : 'set';
    const meant = nearest(
      name,
      candidates.filter((other) => !isPair(name, other)),
    );
    return {
      name,
      place,
      meant,
      code: raw?.kind === 'assignment' ? 'undeclared' : meant ? 'misspelt-variable' : 'unread',
    };
  });
  return Array.from(groupBy(entries, ({ name, place, meant }) => (meant ? name : place)).values(), (group) => {
    const { place, meant, code } = group[0]!;
    const [is, it] = group.length > 1 ? ['are', 'them'] : ['is', 'it'];
    const fix = meant
      ? `Did you mean ${meant}?`
      : `After a rename, add formerly(). Otherwise remove ${it}, or declare ${it}: v.ignored() if another tool reads ${it}.`;
    return warning(code, `${listed(group.map(({ name }) => name))} ${is} ${place}, but nothing reads ${it}. ${fix}`);
  });
}

function unrenderedValues({ resolution }: Deployment): Diagnostic[] {
  return resolution.results.flatMap(({ name, spec, status, resolved }) => {
    if (status !== 'set' || spec.isVerbatim || !MISSING_IN_TEMPLATE.test(resolved.text)) return [];
    const message = `${placeOf(resolved.raw)}: ${name} has what a template writes for a missing value. Set that value in the chart.`;
    return failure('unrendered', message, name);
  });
}

/** Compose reads the `.env` beside its file for its own references, and passes none of it on. */
function notPassedOn({ resolution: { plan, results }, values, skipped }: Deployment): Diagnostic[] {
  const [file] = values.composeFiles;
  const path = file && join(file.folder, '.env');
  const source = path && !values.unseen.prefixes.length && attempt(() => readEnvFile(disk!, path));
  if (!source) return [];
  const named = textIn(source, 'APP_ENV') ?? textIn(source, 'NODE_ENV');
  if (named && fold(named) !== fold(plan.identity.name.value)) return [];
  const names = results.flatMap(({ name, spec, status }) =>
    ['unset', 'default', 'missing'].includes(status) && !spec.role && !skipped.has(name) && textIn(source, name)
      ? name
      : [],
  );
  const message = `${shown(path)} sets ${listed(names)}, which the service is never given. List each under environment, as in NAME: \${NAME}.`;
  return names.length ? [warning('not-passed-on', message)] : [];
}

export function deploymentFindings(deployment: Deployment, app: App): Diagnostic[] {
  const { unproven, listing, problems } = deployment;
  const fix = listing ? 'Set each, or name it in setElsewhere.' : 'Add what gives each to the input.';
  const unseen = warning('unseen', `${listed(unproven)} may be needed, and could not be seen. ${fix}`);
  return [
    ...problems,
    ...unrenderedValues(deployment),
    ...(unproven.length ? [unseen] : []),
    ...unreadFindings(deployment, app),
    ...notPassedOn(deployment),
  ];
}

import type { Diagnostic } from '../../../core/plan/resolution';
import { paint, plural } from '../../terminal/print';
import type { ListedVerdict } from './listed';
import { isOk, type CheckFlags, type Verdict } from './verdict';

/** The list that a diagnostic is in shows its severity. */
function asJson({ code, message, variable }: Diagnostic): object {
  return { code, message, variable };
}

export function verdictJson({ resolution, invalid, problems, warnings, skipped }: Verdict): object {
  return {
    environment: resolution?.plan.identity.name.value ?? null,
    class: resolution?.plan.selectedClass.key ?? null,
    issues: invalid?.issues ?? [],
    problems: problems.map(asJson),
    warnings: warnings.map(asJson),
    skipped,
  };
}

export function listedJson(verdict: ListedVerdict, flags: CheckFlags): object {
  const { listing, unreadable } = verdict;
  const ok = !unreadable && isOk(verdict, flags);
  return {
    name: listing.name,
    ok,
    error: unreadable,
    ...verdictJson(verdict),
    notes: verdict.notes,
    environment: listing.environment,
    class: listing.entry.key,
  };
}

export function findingLines(
  { invalid, problems, warnings, skipped }: Verdict,
  { quiet, strict }: CheckFlags,
): string[] {
  return [
    ...(invalid ? [invalid.message] : []),
    ...problems.map(({ message }) => `${paint('red', 'error')} ${message}`),
    ...(quiet && !strict ? [] : warnings).map(({ message }) => `${paint('yellow', 'warning')} ${message}`),
    ...(quiet ? [] : skipped).map(({ name, reason }) => `${paint('dim', 'skipped')} ${name}: ${reason}.`),
  ];
}

function counts({ resolution, deployment }: Verdict): { checked: string; unseen: string[] } {
  const active = resolution!.results.filter(({ status }) => status !== 'inactive').map(({ name }) => name);
  const unseen = active.filter((name) => deployment?.skipped.has(name));
  return { checked: `${plural(active.length - unseen.length, 'variable')} checked`, unseen };
}

/** It claims no more than it has seen. */
export function successText(verdict: Verdict): string {
  const { resolution, deployment, connected } = verdict;
  const [{ key }, { checked, unseen }] = [resolution!.plan.selectedClass, counts(verdict)];
  const counted = `${checked}, ${unseen.length} not seen.`;
  if (deployment?.unproven.length) return `${key} has no fault in what can be seen: ${counted}`;
  if (unseen.length) return `${key} would start if the values that are not seen are valid: ${counted}`;
  const answered = connected ? ` ${connected.join(', ') || 'No resource'} answered.` : '';
  return `${key} would start ${deployment ? 'with these values' : 'here'}: ${checked}.${answered}`;
}

/** One line for the deployment, and its findings below that. */
export function listedLines(verdict: ListedVerdict, flags: CheckFlags): string[] {
  const { listing, unreadable, invalid, deployment } = verdict;
  if (unreadable)
    return [`${paint('red', 'error')} ${unreadable.includes(listing.label) ? '' : `${listing.label}: `}${unreadable}`];
  const ok = isOk(verdict, flags);
  if (ok && flags.quiet) return [];
  const { checked, unseen } = ok ? counts(verdict) : { checked: '', unseen: [] };
  const summary = `: ${checked}${unseen.length ? `, ${unseen.length} not seen (${unseen.join(', ')})` : ''}.`;
  // The summary has the values that are known to be set.
  const skipped = verdict.skipped.filter(({ name }) => !deployment?.values.unseen.names.has(name));
  const isMissing = invalid?.issues.some(({ kind }) => kind === 'missing');
  const advice = `Set each missing variable in a layer, or name it in setElsewhere of ${listing.name} if something else sets it.`;
  const notes = flags.quiet ? [] : verdict.notes.map((note) => `${paint('dim', 'note')} ${note}`);
  const cause = isOk(verdict, { ...flags, strict: false }) ? ', since --strict allows no warning' : '';
  const lines = [...findingLines({ ...verdict, skipped }, flags), ...(isMissing ? [advice] : []), ...notes];
  const heading = ok
    ? `${paint('green', 'ok')} ${listing.label}${summary}`
    : `${paint('red', 'failed')} ${listing.label}${cause}`;
  return [heading, ...lines.map((line) => line.replace(/^(?=.)/gm, '  '))];
}

import { groupBy } from '../../../core/base/group-by';
import { paint, plural } from '../../terminal/print';
import type { Difference } from './decide/proof';
import type { Note } from './notes';
import type { Report } from './report';

const PLACES_SHOWN = 3;
const NEXT_STEPS: readonly Note['code'][] = ['required', 'deployments', 'isolation'];

function section(title: string, lines: readonly string[]): string[] {
  return lines.length ? [paint('bold', title), ...lines.map((line) => `  ${line}`), ''] : [];
}

function leftLines({ left }: Report, isVerbose: boolean): string[] {
  return [...groupBy(left, ({ reason }) => reason).values()].flatMap((reads) => {
    const listed = isVerbose || reads.length <= PLACES_SHOWN + 1 ? reads : reads.slice(0, PLACES_SHOWN);
    return [
      `${reads[0]!.cause} ${reads[0]!.nextStep}`,
      ...listed.map(({ file, line, column, name }) => `  ${file}:${line}:${column}  ${name ?? ''}`.trimEnd()),
      ...(listed === reads ? [] : [`  and ${reads.length - listed.length} more, which --verbose lists`]),
    ];
  });
}

function schemaLines({ library, file, line, cause, declarations }: Report['schemas'][number]): string[] {
  if (cause === null) return [];
  const advice = declarations.length
    ? "To move it by hand, paste these into AppEnvironment's withVariables({ … }), with the imports and constants that they use:"
    : 'To move it by hand, see node_modules/objectified-environments/docs/migrating.md#schemas.';
  const lines = declarations.flatMap((code) => code.split(/\r?\n/)).map((code) => `  ${code.replaceAll('\t', '  ')}`);
  return section(`The ${library} schema at ${file}:${line} stays`, [
    `It was left, because ${cause}.`,
    advice,
    ...lines,
  ]);
}

function differenceText(differences: readonly Difference[]): string {
  const change = ({ before, after }: Difference): string =>
    after === null ? 'now an error' : `was ${before}, now ${after}`;
  return [...groupBy(differences, change)]
    .map(([text, alike]) => `${alike.map(({ input }) => input || 'blank').join(' or ')}: ${text}`)
    .join('; ');
}

function summary({ written, files, moved, schemas, left }: Report, command: string): string {
  if (!files.length) return `Nothing to move. ${plural(left.length, 'place')} left.`;
  const carried = schemas.find(({ cause }) => cause === null);
  const schema = carried ? `the ${carried.library} schema of ${plural(carried.variables.length, 'variable')} and ` : '';
  const counts = `${schema}${plural(moved.length, 'read')}`;
  const outcome = `${counts}, in ${plural(files.length, 'file')}. ${plural(left.length, 'place')} left.`;
  return written
    ? `Moved ${outcome} Next, run "${command} check" and your tests.`
    : `Would move ${outcome} --write applies this.`;
}

/** `command` is how the project runs objenv. */
export function reportLines(report: Report, command: string, isVerbose: boolean): string[] {
  const { variables, followingTests, unparsed, notes } = report;
  const changed = variables.filter(({ differences }) => differences.length);
  const linesOf = (isWanted: (code: Note['code']) => boolean): string[] =>
    notes.filter(({ code }) => isWanted(code)).flatMap(({ message }) => message.split('\n'));
  return [
    ...section(
      'Secrets that fall back on a value in the code',
      linesOf((code) => code === 'secret-fallback'),
    ),
    ...section('Left as they are', leftLines(report, isVerbose)),
    ...report.schemas.flatMap(schemaLines),
    ...section(
      'Skipped, since they cannot be parsed',
      unparsed.map(({ file, message }) => `${file}: ${message}`),
    ),
    ...section(
      'Values that would now mean something else. The project has none of them',
      [...groupBy(changed, ({ differences }) => differenceText(differences))].flatMap(([text, alike]) => [
        alike.map(({ name }) => name).join(', '),
        `  ${text}`,
      ]),
    ),
    ...section('Tests that now call followProcessEnv()', followingTests),
    ...section(
      'Notes',
      linesOf((code) => code !== 'secret-fallback' && !NEXT_STEPS.includes(code)),
    ),
    ...section(
      'Next steps',
      linesOf((code) => NEXT_STEPS.includes(code)).map((line, index) => `${index + 1}. ${line}`),
    ),
    summary(report, command),
  ];
}

import { structuredPatch } from 'diff';
import { shown } from '../../project/locate';
import { hider } from '../../secrets/hide';
import { MASK } from '../../secrets/mask';
import { currentText } from '../generate/files';
import { paint } from '../output/terminal';
import type { Plan } from './plan';

const TEXT_OR_COMMENT = /(['"`])(?:\\.|(?!\1)[^\\])*\1|\/[/*].*/g;
/** A shorter secret, such as "secret" or "test", is masked only in texts and comments, where it is not code. */
const UNMISTAKABLE_LENGTH = 12;

function lineMasker({ survey }: Plan): (line: string) => string {
  const fallbacks = survey.files.flatMap(({ usages }) => usages.flatMap(({ secretFallbacks }) => secretFallbacks));
  const secrets = [...survey.secrets, ...fallbacks].flatMap((secret) => secret.split('\n')).filter(Boolean);
  const hideAny = hider(secrets);
  const hideLong = hider(secrets.filter(({ length }) => length >= UNMISTAKABLE_LENGTH));
  const whole = new Set(secrets);
  const hidePiece = (piece: string): string =>
    whole.has(piece.slice(1, -1)) ? `${piece[0]}[secret]${piece[0]}` : hideAny(piece);
  const hideNumber = (digits: string): string => (whole.has(digits) ? MASK : digits);
  return (line) => hideLong(line.replace(TEXT_OR_COMMENT, hidePiece).replace(/\b\d{3,}\b/g, hideNumber));
}

/** The changed lines and no others, since a neighbouring line may hold a secret that nothing here knows of. */
export function diffLines(plan: Plan): string[] {
  const mask = lineMasker(plan);
  return plan.files.flatMap(({ path, content }) => {
    const before = currentText(path);
    const after = content.replace(/^\uFEFF/, '').replaceAll('\r\n', '\n');
    const { hunks } = structuredPatch('', '', before ?? '', after, '', '', { context: 0 });
    return [
      paint('bold', `--- ${before === undefined ? '/dev/null' : shown(path)}`),
      paint('bold', `+++ ${shown(path)}`),
      ...hunks.flatMap(({ oldStart, oldLines, newStart, newLines, lines }) => [
        paint(
          'dim',
          `@@ -${oldLines ? oldStart : oldStart - 1},${oldLines} +${newLines ? newStart : newStart - 1},${newLines} @@`,
        ),
        ...lines.map((line) => paint(line.startsWith('+') ? 'green' : 'red', mask(line).replaceAll('\t', '    '))),
      ]),
    ];
  });
}

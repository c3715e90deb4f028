import type { Literal } from '../../sources/source';
import { isLocalName } from '../choosing/detect-name';
import { developmentFiles, hasOwnFiles } from '../choosing/isolate';
import type { Scene } from './warning';

export type Clue =
  | 'deployed'
  | 'deployed with a default'
  | 'isolated beside files'
  | 'local by APP_ENV, beside NODE_ENV'
  | 'missed files'
  | 'named by a file'
  | 'no APP_ENV'
  | 'old name'
  | 'own files'
  | 'test run'
  | 'unusual line';

/** What one look at a start shows. `texts` is all its values, in lower case. */
export function cluesIn({ surroundings, evaluation }: Scene): { clues: Record<Clue, boolean>; texts: string } {
  let [texts, hasDefault, hasOldName, hasUnusualLine] = ['', false, false, false];
  evaluation.outcomes.forEach(({ spec, state, reading }) => {
    hasDefault ||= state === 'default';
    if (!reading) return;
    const { text, definition, references } = reading;
    texts += `${text}\0`;
    hasOldName ||= !!spec.formerNames || spec.deprecation !== undefined;
    hasUnusualLine ||= definition.kind === 'assignment' && !!(definition.ambiguity ?? references?.length);
  });
  const { name, sources, passedOver, missed, testRun } = surroundings;
  const isDeployed = !isLocalName(name.value);
  const nodeEnv = sources[0]!.get('NODE_ENV') as Literal | undefined;
  const clues = {
    deployed: isDeployed,
    'deployed with a default': isDeployed && hasDefault,
    'isolated beside files': !!passedOver && developmentFiles(surroundings).length > 0,
    'local by APP_ENV, beside NODE_ENV':
      !isDeployed && name.definition?.name === 'APP_ENV' && !!nodeEnv && !isLocalName(nodeEnv.text),
    'missed files': !!missed,
    'named by a file': name.definition?.kind === 'assignment',
    'no APP_ENV': !!name.isDefault || name.definition?.name === 'NODE_ENV',
    'old name': hasOldName,
    'own files': hasOwnFiles(surroundings),
    'test run': !!testRun,
    'unusual line': hasUnusualLine,
  };
  return { clues, texts: texts.toLowerCase() };
}

import { attempt } from '../errors/thrown';
import type { Handover, Literal, Source } from './source';

/**
 * The variable in which `objenv run` passes a `Handover`, as JSON. A short secret could be guessed from its
 * fingerprint, so it is named for loggers to mask as they do the secret.
 */
export const HANDOVER = 'OBJENV_RUN_SECRETS';

/** Enough to notice another text. */
export function fingerprint(text: string): number {
  let hash = 0;
  for (let index = 0; index < text.length; index++) hash = (hash * 257 + text.charCodeAt(index)) % 16_777_213;
  return hash;
}

export function handoverIn(process: Source): Handover | undefined {
  const written = process.get(HANDOVER) as Literal | undefined;
  const handover = written && attempt(() => JSON.parse(written.text) as Handover | null);
  return handover?.fingerprints ? handover : undefined;
}

/** The process, with a mark on each value that is still the one that `objenv run` set. */
export function withHandover(process: Source): Source {
  const handover = handoverIn(process);
  if (!handover) return process;
  return {
    ...process,
    get(name) {
      const definition = process.get(name) as Literal | undefined;
      const isHandedOver = definition && handover.fingerprints[name] === fingerprint(definition.text);
      return isHandedOver ? { ...definition, handover } : definition;
    },
  };
}

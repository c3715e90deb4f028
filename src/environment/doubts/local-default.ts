import { isText } from '../../objects/objects';
import { writtenDefault } from '../../variables/convert';
import type { Outcome } from '../../variables/evaluate';
import type { Scene } from './warning';

/** A host by itself, in a URL or in a list. 0.0.0.0 is not among them: a server listens there on purpose. */
const THIS_MACHINE = /(?:^|\/\/|[@,\s"[=])(?:(?:[\w-]+\.)*localhost|127(?:\.\d+){3}|::1)(?:$|[:/?#,;\s"\]])/i;

export function pointsAtThisMachine(text: string): boolean {
  return ['localhost', '127.', '::1'].some((sign) => text.toLowerCase().includes(sign)) && THIS_MACHINE.test(text);
}

/** A default that was written for a laptop, and that a deployed environment has inherited. */
export function localDefault(
  { name, spec, state, value }: Outcome,
  { surroundings, evaluation }: Scene,
): string | undefined {
  if (state !== 'default') return undefined;
  const text = writtenDefault(spec);
  if (![text ?? value].flat().filter(isText).some(pointsAtThisMachine)) return undefined;
  // Without classes, every environment has the same declarations.
  const { localSpecs } = evaluation.contract;
  if (localSpecs && !localSpecs(name).some((local) => writtenDefault(local) === text)) return undefined;
  const orElse = localSpecs ? ', or declare it again in a production class if that is meant' : '';
  return `${name} has its default, which points at this machine. Set it for ${surroundings.name.value}${orElse}.`;
}

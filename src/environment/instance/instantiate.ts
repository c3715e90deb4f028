import { shared } from '../../platform/shared-state';
import { maskThrown } from '../../secrets/mask-thrown';
import type { Evaluation } from '../../variables/evaluate';
import { secretsOf } from '../../variables/held-values';
import { createVars } from '../../variables/vars';
import { lineage, ownInfo } from '../classes/class-info';
import type { Construction } from './construction';
import { createContext } from '../choosing/context';
import type { Choice } from '../choosing/choose';
import { UnableToInstantiateEnvironmentError } from '../errors';

export function instantiate(choice: Choice, evaluation: Evaluation, exports: boolean): object {
  const { Class, key } = choice.entry;
  const context = createContext(choice.facts);
  const vars = createVars(evaluation, key);
  const { surroundings } = choice;
  const construction: Construction = {
    Class,
    key,
    context,
    surroundings,
    evaluation,
    vars,
    origin: { choice, exports },
  };
  const outer = shared.pending;
  // The base constructor picks this up, so a subclass need not pass anything to super().
  shared.pending = construction;
  try {
    const instance = new Class(context);
    for (const ancestor of lineage(Class)) ownInfo(ancestor)?.afterConstruction?.forEach((finish) => finish(instance));
    return instance;
  } catch (error) {
    throw new UnableToInstantiateEnvironmentError(key, maskThrown(error, secretsOf(evaluation)));
  } finally {
    shared.pending = outer;
  }
}

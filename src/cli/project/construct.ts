import { createContext } from '../../environment/context';
import { instantiate } from '../../environment/instantiate';
import { exportVariables } from '../../variables/enforce';
import { createVars } from '../../variables/vars';
import type { Target } from './target';

/** The instance that the app would get under lazy validation. */
export function construct({ entry: { Class, key }, facts, evaluation }: Target): object {
  exportVariables(evaluation);
  return instantiate({ Class, key, context: createContext(facts), evaluation, vars: createVars(evaluation, key) });
}

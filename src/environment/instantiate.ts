import { shared } from '../platform/shared-state';
import type { Evaluation } from '../variables/evaluate';
import { maskThrown } from '../secrets/hide';
import { secretsOf } from '../variables/secrets';
import { createVars, type Vars } from '../variables/vars';
import { lineage, ownInfo } from './class-info';
import { createContext, type Context, type Facts } from './context';
import { UnableToInstantiateEnvironmentError } from './errors';
import type { Entry, EnvironmentClass } from './registry';

export interface Construction {
  readonly Class: EnvironmentClass;
  readonly key: string;
  readonly context: Context | undefined;
  readonly evaluation: Evaluation;
  readonly vars: Vars;
}

export function instantiate({ Class, key }: Entry, facts: Facts, evaluation: Evaluation): object {
  const context = createContext(facts);
  const construction: Construction = { Class, key, context, evaluation, vars: createVars(evaluation, key) };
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

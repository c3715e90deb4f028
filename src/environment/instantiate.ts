import { shared } from '../common/shared';
import type { Evaluation } from '../variables/evaluate';
import { maskThrown } from '../variables/mask';
import { secretsOf } from '../variables/secrets';
import type { Vars } from '../variables/vars';
import { lineage, ownInfo } from './class-info';
import type { Context } from './context';
import { UnableToInstantiateEnvironmentError } from './errors';
import type { EnvironmentClass } from './registry';

export interface Construction {
  readonly Class: EnvironmentClass;
  readonly key: string;
  readonly context: Context | undefined;
  readonly evaluation: Evaluation;
  readonly vars: Vars;
}

export function instantiate(construction: Construction & { context: Context }): object {
  const { Class, key, context, evaluation } = construction;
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

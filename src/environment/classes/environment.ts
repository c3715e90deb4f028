import { usageError } from '../../errors/thrown';
import { defineHidden } from '../../objects/objects';
import { shared } from '../../platform/shared-state';
import { hider } from '../../secrets/hide';
import { maskValue } from '../../secrets/mask-value';
import { secretsOf } from '../../variables/held-values';
import { specsOf, type Declarations } from '../../variables/variable';
import { createVars, INSPECT } from '../../variables/vars';
import { assess } from '../assess';
import { seenBy } from '../choosing/choose';
import { BEFORE_FIELDS, CLASS_INFO, follows, specsOfClass, type ClassInfo } from './class-info';
import { constructions, type Construction } from '../instance/construction';
import { remember } from '../instance/remembered';
import type { Context } from '../choosing/context';
import { contractOfSpecs } from '../choosing/contract';
import { NotImplementedError } from '../errors';
import { findSources } from '../choosing/find-sources';
import { including } from '../parts/including';
import type { EnvironmentClass } from './registry';
import type { AnyClass, Including, Part, Redeclarations, VarsOf, WithVariables } from './typing';

/** For a plain `new`, as in a unit test: the process's variables, each checked when it is read. */
function constructDirectly(Class: EnvironmentClass, context: Context | undefined): Construction {
  const surroundings = seenBy(Class, findSources({ name: context?.name }, follows(Class, 'isolated')));
  const { evaluation } = assess({ surroundings, contract: contractOfSpecs(specsOfClass(Class), surroundings, {}) });
  remember(evaluation, true);
  return { Class, key: Class.name, context, surroundings, evaluation, vars: createVars(evaluation, Class.name) };
}

function refuseContext(): never {
  throw usageError('An environment made with "new" has no context. Use createEnvironment(registry, { name }).');
}

/** The nearest function on the stack that is a member of the instance. */
function callerName(instance: object): string {
  const { stackTraceLimit } = Error;
  Error.stackTraceLimit = 10;
  const frames = new Error().stack?.split('\n') ?? [];
  Error.stackTraceLimit = stackTraceLimit;
  const names = frames.map((frame) => /([^\s.]+?)\]?(?: \(|@)/.exec(frame)?.[1] ?? '');
  return names.find((name) => name !== 'mustImplement' && name in instance) ?? 'a required setting';
}

/** Fields may hold secrets that were copied out of `vars`. */
function maskedFields(instance: object): unknown {
  const construction = constructions.get(instance);
  return construction ? maskValue(instance, hider(secretsOf(construction.evaluation, construction.retired))) : {};
}

/** The base class of environments. Settings are the methods of its subclasses. */
export class Environment {
  /** Where the app is running. Protected, so that app code asks for a setting instead. */
  declare protected readonly context: Context;
  /** The declared variables, parsed and frozen. */
  declare readonly vars: VarsOf<this>;
  /** Only for inference: it does not exist at run time. */
  declare readonly '~latest': () => unknown;
  /** Only for inference: it does not exist at run time. */
  declare readonly '~every': () => unknown;

  constructor(context?: Context) {
    const pending = shared.pending as Construction | undefined;
    const construction = pending?.Class === new.target ? pending : constructDirectly(new.target, context);
    const { [BEFORE_FIELDS]: beforeFields } = new.target as { [BEFORE_FIELDS]?: <Own>(instance: Own) => Own };
    const instance = beforeFields?.(this) ?? this;
    constructions.set(instance, construction);
    defineHidden(this, 'vars', construction.vars);
    if (construction.context) defineHidden(this, 'context', construction.context);
    else Object.defineProperty(this, 'context', { get: refuseContext });
    return instance;
  }

  /** A subclass to extend, which adds these variables to the inherited ones or replaces them. */
  static withVariables<Base extends AnyClass, Declared extends Declarations>(
    this: Base,
    declarations: Declared | Redeclarations<Base>,
  ): WithVariables<Base, Declared> {
    const info: ClassInfo = { variables: specsOf(declarations as Declared) };
    // Anonymous, so that the command credits its variables to the class that extends it.
    return Object.defineProperty(class extends (this as unknown as typeof Environment) {}, CLASS_INFO, {
      value: info,
    }) as unknown as WithVariables<Base, Declared>;
  }

  /** A subclass to extend, with the variables and settings of these parts, as if it inherited from each. */
  static including<Base extends AnyClass, Parts extends readonly Part[]>(
    this: Base,
    ...parts: Parts
  ): Including<Base, Parts> {
    return including(this, parts) as Including<Base, Parts>;
  }

  /** Call it as the body of a setting that every environment must define for itself. */
  protected get mustImplement(): () => never {
    // A getter, because Bun and Safari drop the caller's frame when `return this.mustImplement()` makes the call.
    const method = callerName(this);
    return () => {
      throw new NotImplementedError(constructions.get(this)?.key ?? this.constructor.name, method);
    };
  }

  /** @internal */
  toJSON(): unknown {
    return maskedFields(this);
  }

  /** @internal */
  [INSPECT](_depth: number, options: object, inspect?: (value: unknown, options: object) => string): unknown {
    const fields = maskedFields(this);
    return inspect ? `${constructions.get(this)?.key ?? 'Environment'} ${inspect(fields, options)}` : fields;
  }
}

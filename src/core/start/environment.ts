import { NotImplementedError } from '../base/errors';
import { fold } from '../base/names';
import { defineHidden, isObject } from '../base/objects';
import { usageError } from '../base/thrown';
import {
  BEFORE_FIELDS,
  CLASS_INFO,
  lineage,
  rulesOfClass,
  specsOfClass,
  staticsOf,
  type ClassInfo,
  type Rule,
  type Rules,
} from '../classes/class-info';
import type { Context } from '../classes/context';
import { including } from '../classes/parts/including';
import type { EnvironmentClass } from '../classes/registry';
import type {
  AnyClass,
  Defaulted,
  DefaultsFor,
  Including,
  Part,
  Redeclarations,
  RulesFor,
  VarsOf,
  WithVariables,
} from '../classes/typing';
import { instanceStates, stateFor, underConstruction, type InstanceState } from '../instance/instances';
import { attachResources, resourcesFor } from '../instance/resources';
import { valuesOfInstance } from '../instance/secret-registry';
import { INSPECT } from '../instance/vars';
import { resolveOptions } from '../plan/options';
import { planSubject } from '../plan/plan';
import { maskValue, redactor } from '../reporting/redact';
import { secretTexts } from '../reporting/secret-values';
import { specsOf, withNewDefaults, type Declarations } from '../variables/variable';
import { commit } from './commit';
import { readInputs } from './read-inputs';
import { warnOf } from './report';
import { resolve } from './resolve';

/** The state that a plain `new` gives, as in a unit test: the process's variables, each checked when it is read. */
function stateForNew(Class: EnvironmentClass, context: Context | undefined): InstanceState {
  const subject = {
    className: Class.name,
    specs: specsOfClass(Class),
    rules: rulesOfClass(Class),
    statics: { ...staticsOf(Class), strict: false },
  };
  // There is no registry here, so a variant knows its parents by the names of their classes.
  const environments = new Map(
    lineage(Class)
      .filter(({ name }) => name)
      .map((Named) => [fold(Named.name), { key: Named.name, Class: Named }]),
  );
  const plan = planSubject(subject, resolveOptions({ name: context?.name }), environments);
  const resolution = resolve(plan, readInputs(plan));
  warnOf(resolution.diagnostics.filter(({ code }) => code === 'skipped-file'));
  const current = commit(resolution, { exports: false, isBound: false }, () => stateFor(resolution));
  return { Class, key: Class.name, context, exports: false, resources: resourcesFor(Class, Class.name), ...current };
}

/** The subclass is anonymous, so that the command credits what it holds to the class that extends it. */
function subclassWith(Base: AnyClass, info: ClassInfo): object {
  return Object.defineProperty(class extends (Base as new () => object) {}, CLASS_INFO, { value: info });
}

function checkedRules(rules: unknown): Rules {
  const entries = isObject(rules) ? Object.entries(rules) : undefined;
  if (entries?.every(([sentence, rule]) => sentence.trim() && typeof rule === 'function'))
    return new Map(entries as [string, Rule][]);
  throw usageError(
    "withRules() takes a function for each sentence, as in { 'The two keys differ': (vars) => vars.A !== vars.B }.",
  );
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
  const state = instanceStates.get(instance);
  return state ? maskValue(instance, redactor(secretTexts(valuesOfInstance(state)))) : {};
}

/**
 * The base class of environments. A setting is a method of a subclass, and an environment overrides those that differ.
 * A subclass may set `static deployed` (whether it runs on a server), `static variant` (a region or another form of its
 * parent), `static deployments` and `static secretStores`.
 * @example
 * abstract class AppEnvironment extends Environment {
 *   timeoutSeconds(): number { return 5; }
 * }
 * class Production extends AppEnvironment {
 *   static deployed = true;
 *   override timeoutSeconds(): number { return 30; }
 * }
 */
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
    const pending = underConstruction.get();
    const state = pending?.Class === new.target ? pending : stateForNew(new.target, context);
    const { [BEFORE_FIELDS]: beforeFields } = new.target as { [BEFORE_FIELDS]?: <Own>(instance: Own) => Own };
    const instance = beforeFields?.(this) ?? this;
    instanceStates.set(instance, state);
    defineHidden(this, 'vars', state.vars);
    if (state.context) defineHidden(this, 'context', state.context);
    else Object.defineProperty(this, 'context', { get: refuseContext });
    if (state.resources) attachResources(state.resources, instance);
    return instance;
  }

  /**
   * Returns a subclass to extend, which declares these variables beside the inherited ones. A name that is declared
   * again replaces the inherited declaration. Settings read the values from `this.vars`.
   * @throws ObjenvError if a value is neither a `v.` declaration nor a Standard Schema.
   * @example
   * class Production extends Environment.withVariables({ DATABASE_URL: v.url().secret() }) {
   *   databaseUrl(): string { return this.vars.DATABASE_URL; }
   * }
   */
  static withVariables<Base extends AnyClass, Declared extends Declarations>(
    this: Base,
    declarations: Declared | Redeclarations<Base>,
  ): WithVariables<Base, Declared> {
    return subclassWith(this, { variables: specsOf(declarations as Declared) }) as WithVariables<Base, Declared>;
  }

  /**
   * A subclass to extend, in which these inherited variables have other defaults. Their types, checks and secrecy stay,
   * and every source still beats a default.
   * @throws ObjenvError if a name is not declared.
   * @example
   * const App = Environment.withVariables({ POOL_SIZE: v.integer().min(1).default(5) });
   * class Production extends App.withDefaults({ POOL_SIZE: 50 }) {}
   */
  static withDefaults<Base extends AnyClass, Name extends keyof DefaultsFor<Base> = never>(
    this: Base,
    defaults: Pick<DefaultsFor<Base>, Name> | Redeclarations<Base>,
  ): WithVariables<Base, { [Given in keyof Pick<DefaultsFor<Base>, Name>]: Defaulted<Base, Given> }> {
    return subclassWith(this, {
      variables: withNewDefaults(specsOfClass(this), defaults),
      givesDefaults: true,
    }) as never;
  }

  /**
   * Returns a subclass to extend, which refuses to start unless each rule returns `true`. A rule's key is a sentence
   * that says what must hold. It replaces an inherited rule with the same sentence.
   * @throws ObjenvError if a rule is not a function.
   * @example
   * const App = Environment.withVariables({ STRIPE_KEY: v.string().secret() });
   * class Staging extends App.withRules({ 'Staging takes no real payments': (vars) => !vars.STRIPE_KEY.includes('_live_') }) {}
   */
  static withRules<Base extends AnyClass>(this: Base, rules: RulesFor<Base>): Base {
    return subclassWith(this, { rules: checkedRules(rules) }) as Base;
  }

  /**
   * Returns a subclass to extend, which has the variables and settings of these parts as if it inherited from each.
   * @throws ObjenvError if two parts define one setting, or declare one variable in ways that cannot both hold.
   * @example
   * class MailSettings extends Environment.withVariables({ MAIL_URL: v.url() }) {}
   * abstract class AppEnvironment extends Environment.including(MailSettings) {}
   */
  static including<Base extends AnyClass, Parts extends readonly Part[]>(
    this: Base,
    ...parts: Parts
  ): Including<Base, Parts> {
    return including(this, parts) as Including<Base, Parts>;
  }

  /**
   * Call it as the body of a setting that every environment must override. A deployed class that does not is refused.
   * @throws NotImplementedError when the setting is called.
   * @example
   * abstract class AppEnvironment extends Environment {
   *   uploadBucket(): string { return this.mustImplement(); }
   * }
   */
  protected get mustImplement(): () => never {
    // A getter, because Bun and Safari drop the caller's frame when `return this.mustImplement()` makes the call.
    const method = callerName(this);
    return () => {
      throw new NotImplementedError(instanceStates.get(this)?.key ?? this.constructor.name, method);
    };
  }

  /** @internal */
  toJSON(): unknown {
    return maskedFields(this);
  }

  /** @internal */
  [INSPECT](_depth: number, options: object, inspect?: (value: unknown, options: object) => string): unknown {
    const fields = maskedFields(this);
    return inspect ? `${instanceStates.get(this)?.key ?? 'Environment'} ${inspect(fields, options)}` : fields;
  }
}

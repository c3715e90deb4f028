import { messageOf } from '../errors/objenv-error';
import { isPromise, isText } from '../objects/objects';
import type { Disk } from '../platform/platform';
import { isRefusal, refuse, type VariableType } from './types/type';

/** A check has a message. A transform has none. */
export interface Step {
  readonly run: (value: never) => unknown;
  readonly message?: string;
}

/** A declaration as plain data. */
export interface Spec {
  readonly type: VariableType;
  readonly steps: readonly Step[];
  /** Set for `v.forbidden()` and `v.ignored()`, which have no value. */
  readonly role?: 'forbidden' | 'ignored';
  /** A default enters the steps at `step`: just past the last transform that was declared before it. */
  readonly fallback?: { readonly value: unknown; readonly step: number };
  readonly isOptional?: boolean;
  readonly isSecret?: boolean;
  readonly isExported?: boolean;
  readonly allowsEmpty?: boolean;
  readonly description?: string;
  readonly example?: string;
  readonly deprecation?: string;
  readonly groups?: readonly string[];
  readonly requiredWhen?: (values: never) => unknown;
}

export type Specs = ReadonlyMap<string, Spec>;

function runSteps(steps: readonly Step[], input: unknown): unknown {
  let value = input;
  for (const { run, message } of steps) {
    const result = run(value as never);
    if (message === undefined) value = result;
    // A promise is truthy, so an async check would pass everything.
    else if (isPromise(result)) return refuse('A check cannot be async.');
    else if (!result) return refuse(false, message);
  }
  return value;
}

/** The value that a text stands for, or a refusal. */
export function convert({ type, steps, allowsEmpty }: Spec, text: string, disk: Disk | undefined): unknown {
  try {
    const input = type.keepsSpaces ? text : text.trim();
    const value = !input && allowsEmpty && type.isText ? '' : type.parse(input, disk);
    return !steps.length || isRefusal(value) ? value : runSteps(steps, value);
  } catch (error) {
    return { ...refuse(false, messageOf(error)), wasThrown: true };
  }
}

function formatted({ type }: Spec, value: unknown): string | undefined {
  try {
    return type.format ? type.format(value) : String(value);
  } catch {
    return String(value);
  }
}

/** The text for a finished value. A transform cannot be undone, so with one there is none. */
export function textOf(spec: Spec, value: unknown): string | undefined {
  return spec.steps.every((step) => step.message !== undefined) ? formatted(spec, value) : undefined;
}

export function defaultText(spec: Spec): string | undefined {
  const { fallback } = spec;
  return fallback && !fallback.step && fallback.value != null ? formatted(spec, fallback.value) : undefined;
}

/** The default, held to the same type and checks as a value that was set. */
export function convertDefault(spec: Spec, disk: Disk | undefined): unknown {
  const { value, step } = spec.fallback!;
  if (value == null) return value;
  const text = defaultText(spec);
  const parse = (): unknown => {
    const parsed = text === undefined ? value : convert({ ...spec, steps: [] }, text, disk);
    // Text is worth parsing, as in duration().default('30s'). Anything else is already the value.
    return isRefusal(parsed) || isText(value) ? parsed : value;
  };
  return convert({ type: { expected: '', parse }, steps: spec.steps.slice(step) }, '', disk);
}

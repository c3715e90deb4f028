import { trimFully } from '../base/characters';
import { isPromise, isString } from '../base/objects';
import type { Disk } from '../base/platform/interfaces';
import { messageOf } from '../base/thrown';
import { isRefusal, refuse, refuseFor, type Refusal, type Spec, type Step } from './spec';

function runSteps(steps: readonly Step[], input: unknown): unknown {
  let value = input;
  for (const step of steps) {
    const { run } = step;
    const result = run(value as never);
    if (step.kind === 'transform') value = result;
    // A promise is truthy, so an async check would pass everything.
    else if (isPromise(result)) return refuse('A check cannot be async.');
    else if (!result) return refuseFor({ kind: 'rejected', reason: step.message });
  }
  return value;
}

function refuseThrown(error: unknown): Refusal {
  return refuseFor({ kind: 'thrown', reason: messageOf(error) });
}

function parseText({ type, allowsEmpty }: Spec, text: string, disk: Disk | undefined): unknown {
  const input = type.keepsSpaces ? text : trimFully(text);
  return !input && allowsEmpty && type.isText ? '' : type.parse(input, disk);
}

/** The value that a string stands for, or a refusal. */
export function convert(spec: Spec, text: string, disk?: Disk): unknown {
  try {
    const value = parseText(spec, text, disk);
    return !spec.steps.length || isRefusal(value) ? value : runSteps(spec.steps, value);
  } catch (error) {
    return refuseThrown(error);
  }
}

/** Converts the default, with the same type and checks as a value that was set. */
export function convertDefault(spec: Spec, disk: Disk | undefined): unknown {
  const { value, step } = spec.fallback ?? {};
  if (value == null) return value;
  try {
    const text = defaultText(spec);
    const parsed = text === undefined ? value : parseText(spec, text, disk);
    // Use the parsed value, because a child process gets the default as text and must arrive at the same result.
    return isRefusal(parsed) ? parsed : runSteps(spec.steps.slice(step), parsed);
  } catch (error) {
    return refuseThrown(error);
  }
}

/** What a schema makes of an unset variable: its default, `undefined` or a refusal. */
export function convertUnset(spec: Spec): unknown {
  try {
    const value = spec.type.whenUnset?.();
    return value === undefined || isRefusal(value) ? value : runSteps(spec.steps, value);
  } catch (error) {
    return refuseThrown(error);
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
  return spec.steps.some(({ kind }) => kind === 'transform') ? undefined : formatted(spec, value);
}

export function defaultText(spec: Spec): string | undefined {
  const { fallback } = spec;
  return fallback && !fallback.step && fallback.value != null ? formatted(spec, fallback.value) : undefined;
}

/** The default as it is written, even where a transform or a schema leaves it no text. */
export function writtenDefault(spec: Spec): string | undefined {
  const value = spec.fallback ? spec.fallback.value : spec.type.whenUnset && convertUnset({ ...spec, steps: [] });
  return defaultText(spec) ?? (isString(value) ? value : undefined);
}

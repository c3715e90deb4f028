import { isText } from '../objects/objects';
import { fragmentHider, hider } from './hide';
import { maskValue, textsIn } from './mask-value';

/** What was thrown if it is free of secrets, otherwise a masked copy. */
export function maskThrown(thrown: unknown, secrets: readonly string[]): unknown {
  const hide = hider(secrets);
  const holdsSecret = textsIn(thrown, 'keys and values').some((text) => hide(text) !== text);
  const { name, message } = Object(thrown) as Partial<Error>;
  if (!isText(message)) return holdsSecret ? maskValue(thrown, hide) : thrown;

  const safeMessage = fragmentHider(secrets)(message);
  if (!holdsSecret && safeMessage === message) return thrown;
  const copy = maskValue(thrown, hide) as Partial<Error>;
  // The stack starts with the message, so only its frames are kept.
  const frames = /\n +at [^]*/.exec(copy.stack ?? '')?.[0] ?? '';
  return Object.assign(new Error(), copy, { name, message: safeMessage, stack: `${name}: ${safeMessage}${frames}` });
}

import { adopt } from '../../environment/enforce';
import { instantiate } from '../../environment/instance/instantiate';
import type { Target } from './target';

/** The instance that the app would get under lazy validation. */
export function construct(target: Target): object {
  adopt(target.evaluation, true);
  return instantiate(target, target.evaluation, true);
}

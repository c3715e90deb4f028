import type { ClassPlan } from '../../../core/plan/plan';
import type { Describer } from './describer';
import type { Description } from './description';
import { describeRules, describeStatics } from './rules';
import { describeSettings } from './settings';
import { describeVariables } from './variables';

export function describeClass(plan: ClassPlan, describer: Describer): Description {
  const statics = describeStatics(plan, describer);
  return {
    settings: describeSettings(plan, statics, describer),
    variables: describeVariables(plan, describer),
    rules: describeRules(plan, describer),
    statics,
  };
}

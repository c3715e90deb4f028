import { pointingAtCaller } from '../errors/thrown';
import { platform } from '../platform';
import { specsOf, type Declarations, type Values } from '../variables/variable';
import { createVars } from '../variables/vars';
import { assess } from './assess';
import { contractOfSpecs } from './choosing/contract';
import { adopt, enforce } from './enforce';
import { findSources } from './choosing/find-sources';
import { readOptions, type Options } from './options';

/** Reads and checks variables without classes, and returns what `this.vars` would be. */
export function readVariables<Declared extends Declarations>(
  declarations: Declared,
  options: Options = {},
): Values<Declared> {
  try {
    const { sourcing, scope, enforcement } = readOptions(options, platform.callerOf(readVariables));
    const specs = specsOf(declarations);
    const surroundings = findSources(sourcing);
    const assessment = assess({ surroundings, contract: contractOfSpecs(specs, surroundings, scope) });
    enforce(assessment, enforcement);
    adopt(assessment.evaluation, !sourcing.source);
    return createVars(assessment.evaluation) as Values<Declared>;
  } catch (error) {
    throw pointingAtCaller(error, readVariables);
  }
}

// Other libraries and child processes read what `objenv run` has put into the process, so it must not go stale there.
import { isSteeringVariable } from '../names/steering';
import { handoverIn } from '../sources/handover';
import { exportToProcess, processSource, withdraw } from '../sources/process';
import { handoverOf, type Source } from '../sources/source';
import type { Evaluation } from '../variables/evaluate';
import { isolatedProcess } from './choosing/isolate';
import { exportedText } from './enforce';

/** Less those that choose the class, since a later start in this process, or in a child of it, still needs them. */
function handedOverNames(process: Source): string[] {
  const names = Object.keys(handoverIn(process)?.fingerprints ?? {});
  return names.filter((name) => !isSteeringVariable(name) && handoverOf(process.get(name)));
}

/** An isolated class's own values replace those that were found for another environment. */
export function replaceForeign({ outcomes }: Evaluation, environment: string): void {
  const process = processSource();
  const taken = isolatedProcess(process, environment);
  for (const name of handedOverNames(process).filter((each) => !taken.get(each))) {
    withdraw(name);
    const outcome = outcomes.find((other) => other.name === name);
    if (outcome) exportToProcess(name, exportedText(outcome));
  }
}

/** What a reload has found replaces what was found at the start. */
export function renewHandedOver({ outcomes }: Evaluation): void {
  const names = handedOverNames(processSource());
  for (const outcome of outcomes.filter(({ name }) => names.includes(name))) {
    if (outcome.state === 'unset') withdraw(outcome.name);
    else exportToProcess(outcome.name, exportedText(outcome));
  }
}

import { ObjenvError } from '../base/errors';
import { codeOf, messageOf } from '../base/thrown';
import { maskThrown } from '../reporting/redact';
import type { Resource } from './builds';

export interface ResourceFailure {
  readonly resource: Resource;
  readonly error: unknown;
}

/** When every address of a host refuses, Node's error has no message of its own. */
function causeText(error: unknown): string {
  return messageOf(error) || String(codeOf(error) ?? 'It failed with no message.');
}

/** One error that names each resource with its cause, and holds no secret. */
export function resourcesError(code: string, outcome: string, failures: readonly ResourceFailure[]): ObjenvError {
  const owners = [...new Set(failures.map(({ resource }) => resource.owner))];
  const secrets = owners.flatMap((owner) => owner.secrets());
  const errors = failures.map(({ error }) => maskThrown(error, secrets));
  const lines = failures.map(({ resource }, index) => `\n  ${resource.name}(): ${causeText(errors[index])}`);
  const classNames = [...new Set(owners.map(({ className }) => className))].join(', ');
  return new ObjenvError(code, `These resources of ${classNames} ${outcome}:${lines.join('')}`, { cause: errors });
}

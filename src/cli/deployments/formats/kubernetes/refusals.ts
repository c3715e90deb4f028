import { groupBy } from '../../../../core/base/group-by';
import { isObject, isString } from '../../../../core/base/objects';
import { failure, warning, type Diagnostic } from '../../../../core/plan/resolution';
import { secretReference } from '../layer';
import type { Container } from './containers';
import type { Resource } from './resources';

const KEY = /^(?!\.\.|\.$)[\w.-]{1,253}$/;
/** Any printable ASCII but `=`. */
const VARIABLE_NAME = /^[ -<>-~]+$/;
const VALUE_SOURCES = ['configMapKeyRef', 'secretKeyRef', 'fieldRef', 'resourceFieldRef', 'fileKeyRef'];
const UNSET_VALUE = "Give it a name: a chart's value may be unset.";
const MAX_SIZE = 1 << 20;

/** The API server skips line ends in it, and nothing else. */
function isBase64(text: string): boolean {
  const joined = text.replace(/[\r\n]/g, '');
  return joined.length % 4 === 0 && /^[A-Za-z\d+/]*={0,2}$/.test(joined);
}

/** Why the API server would refuse a ConfigMap or a Secret. */
export function dataRefusals(resource: Resource): Diagnostic[] {
  const { kind, origin } = resource;
  if (kind !== 'ConfigMap' && kind !== 'Secret') return [];
  const errors: Diagnostic[] = [];
  const refuse = (code: string, problem: string): void => void errors.push(failure(code, `${origin}: ${problem}`));
  let size = 0;
  for (const field of kind === 'Secret' ? (['data', 'stringData'] as const) : (['data', 'binaryData'] as const)) {
    const data = resource[field];
    const isEncoded = field === (kind === 'Secret' ? 'data' : 'binaryData');
    if (data != null && !isObject(data)) refuse('malformed', `${field} must be a map of names and values.`);
    for (const [key, value] of Object.entries(isObject(data) ? data : {})) {
      // The key is not repeated: a line that lacks its colon can make a value into one.
      if (!KEY.test(key))
        refuse('bad-key', `a key in ${field} has more than letters, digits, -, _ and dots. Rename it.`);
      else if (value != null && !isString(value))
        refuse('unquoted', `Kubernetes takes only text as the value of ${key}. Put it in quotes.`);
      else if (isEncoded && !isBase64(value ?? '') && !secretReference(value ?? ''))
        refuse(
          'not-base64',
          `${key} is not padded, standard Base64. Encode it with base64, or put plain text in ${kind === 'Secret' ? 'stringData' : 'data'}.`,
        );
      if (isString(value)) size += Buffer.byteLength(value, isEncoded ? 'base64' : 'utf8');
    }
  }
  if (kind === 'ConfigMap' && resource.stringData) refuse('malformed', 'only a Secret has stringData. Call it data.');
  if (size > MAX_SIZE) refuse('too-large', 'it is over the limit of 1 MiB. Split it.');
  return errors;
}

/** Whether a chart's unset value has left one of these references with no name. */
function lacksName(...references: unknown[]): boolean {
  return references.some((reference) => isObject(reference) && !reference.name);
}

/** The last one wins, but a server-side apply refuses the workload, and Helm 4 applies in that way. */
function repeatedNames({ workload, env, name: container }: Container): Diagnostic[] {
  const names = env.map(({ name }) => name).filter((name) => isString(name) && VARIABLE_NAME.test(name));
  const repeated = [...groupBy(names, (name) => name)].filter(([, uses]) => uses.length > 1);
  return repeated.map(([name]) =>
    warning(
      'duplicate',
      `${workload.origin}: ${name} is twice in env of ${container}, which Helm 4 and a server-side apply refuse. Remove the first.`,
    ),
  );
}

/** Why the API server would refuse a container's `env` or `envFrom`. */
export function containerRefusals(given: Container): Diagnostic[] {
  const { workload, env, envFrom, name: container, malformed } = given;
  const errors: Diagnostic[] = [];
  const refuse = (code: string, problem: string): void =>
    void errors.push(failure(code, `${workload.origin}: ${problem}`));
  for (const field of malformed)
    refuse('malformed', `${field} of ${container} must be a list of objects, each after a dash.`);
  for (const { name, value, valueFrom, ...others } of env) {
    if (!isString(name) || !VARIABLE_NAME.test(name)) {
      refuse('bad-key', `an item in env of ${container} needs a name, as a string without "=".`);
      continue;
    }
    // The field is not repeated: a value that lacks its key can become one.
    if (Object.keys(others).length)
      refuse(
        'malformed',
        `${name} has a field besides name, value and valueFrom. Check its spelling and its indentation.`,
      );
    if (value != null && !isString(value))
      refuse('unquoted', `Kubernetes takes only text as the value of ${name}. Put it in quotes.`);
    if (valueFrom == null) continue;
    const sources = isObject(valueFrom) ? VALUE_SOURCES.filter((key) => valueFrom[key]) : [];
    if (value) refuse('malformed', `${name} has both value and valueFrom. Remove one.`);
    if (sources.length !== 1)
      refuse('malformed', `the valueFrom of ${name} must have one of ${VALUE_SOURCES.join(', ')}.`);
    if (isObject(valueFrom) && lacksName(valueFrom.configMapKeyRef, valueFrom.secretKeyRef))
      refuse('malformed', `the valueFrom of ${name} names no object. ${UNSET_VALUE}`);
  }
  for (const { configMapRef, secretRef } of envFrom) {
    if (lacksName(configMapRef, secretRef))
      refuse('malformed', `an item in envFrom of ${container} names no object. ${UNSET_VALUE}`);
    if (!configMapRef === !secretRef)
      refuse('malformed', `each item in envFrom of ${container} must have either configMapRef or secretRef.`);
  }
  return [...errors, ...repeatedNames(given)];
}

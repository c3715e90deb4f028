// Reads what "docker compose config" prints. What Compose has not resolved is not resolved here either.
import { isObject, isString } from '../../../core/base/objects';
import { usageError } from '../../../core/base/thrown';
import { objectSource, type Source } from '../../../core/sources/source';

export interface ComposeFile {
  readonly origin: string;
  /** Compose gives every project a name when it prints one. */
  readonly name?: unknown;
  readonly include?: unknown;
  readonly services: Readonly<Record<string, Record<string, unknown>>>;
}

export function asComposeFile(document: unknown, origin: string): ComposeFile | undefined {
  const services = isObject(document) && !('kind' in document) ? document.services : undefined;
  if (!isObject(services) || !Object.values(services).every(isObject)) return undefined;
  return { ...(document as ComposeFile), origin };
}

export function chooseService(files: readonly ComposeFile[], wanted: string | undefined): string {
  const names = [...new Set(files.flatMap(({ services }) => Object.keys(services)))];
  if (!names.length) throw usageError(`${files[0]?.origin} has no service. Check the profiles that Compose was given.`);
  if (wanted === undefined ? names.length === 1 : names.includes(wanted)) return wanted ?? names[0]!;
  const problem = wanted === undefined ? 'There are several services' : `There is no service ${wanted}`;
  throw usageError(`${problem}. Pass --container with one of these: ${names.join(', ')}.`);
}

/** `environment` is a map, or a list of NAME=value. A name alone has `null`. */
function entriesOf(environment: unknown): [string, unknown][] {
  if (!Array.isArray(environment)) return Object.entries(isObject(environment) ? environment : {});
  return environment.map((item) => {
    const [name = '', ...value] = String(item).split('=');
    return [name, value.length ? value.join('=') : null];
  });
}

function unresolvedPart({ name, include }: ComposeFile, service: Record<string, unknown>): string | undefined {
  if (include) return 'include';
  const key = ['env_file', 'extends'].find((field) => service[field]);
  if (key) return key;
  const values = entriesOf(service.environment).map(([, value]) => value);
  if (values.some((value) => isString(value) && value.replaceAll('$$', '').includes('$'))) return 'a reference';
  // Once Compose has looked for it, a name with no value is unset.
  return name === undefined && values.includes(null) ? 'a name that takes its value from the shell' : undefined;
}

/** The variables that a file gives a service, if it has that service. */
export function serviceSource(file: ComposeFile, name: string): Source | undefined {
  const service = Object.hasOwn(file.services, name) ? file.services[name] : undefined;
  if (!service) return undefined;
  const origin = `${file.origin} (service ${name})`;
  const unresolved = unresolvedPart(file, service);
  if (unresolved)
    throw usageError(
      `${origin} has ${unresolved}, which only Compose can resolve. Pipe its result in: docker compose config | objenv check --from - --container ${name}`,
    );
  const given = entriesOf(service.environment).filter(([, value]) => value !== null);
  return objectSource(
    Object.fromEntries(given.map(([key, value]) => [key, String(value).replaceAll('$$', () => '$')])),
    origin,
  );
}

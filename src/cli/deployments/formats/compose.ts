// Reads what "docker compose config" prints. A reference that Compose has not resolved is an unknown value.
import { lstatSync } from 'node:fs';
import { basename, dirname, resolve } from 'node:path';
import { isObject, isString } from '../../../core/base/objects';
import { disk } from '../../../core/base/platform';
import { attempt, usageError } from '../../../core/base/thrown';
import { readEnvFile } from '../../../core/sources/dotenv/file';
import { objectSource } from '../../../core/sources/source';
import { ancestorsInRepository } from '../../../project/locate';
import { isShipped } from '../../files/git';
import { scalarText } from './documents';
import { chooseName, nothingUnseen, type ContainerChoice, type Layer } from './layer';

export interface ComposeFile {
  readonly origin: string;
  /** Compose gives every project a name when it prints one. */
  readonly name?: unknown;
  readonly include?: unknown;
  /** Where Compose looks for its own `.env`. */
  readonly folder: string;
  readonly services: Readonly<Record<string, Record<string, unknown>>>;
}

export function asComposeFile(document: unknown, origin: string, folder: string): ComposeFile | undefined {
  const services = isObject(document) && !('kind' in document) ? document.services : undefined;
  if (!isObject(services) || !Object.values(services).every(isObject)) return undefined;
  return { ...(document as ComposeFile), origin, folder };
}

export function chooseService(files: readonly ComposeFile[], choice: ContainerChoice): string {
  const names = [...new Set(files.flatMap(({ services }) => Object.keys(services)))];
  if (!names.length) throw usageError(`${files[0]?.origin} has no service. Check the profiles that Compose was given.`);
  return chooseName(names, 'service', choice);
}

/** `environment` is a map, or a list of NAME=value. A name alone has `null`. */
function entriesOf(environment: unknown): [string, unknown][] {
  if (!Array.isArray(environment)) return Object.entries(isObject(environment) ? environment : {});
  return environment.map((item) => {
    const [name = '', ...value] = String(item).split('=');
    return [name, value.length ? value.join('=') : null];
  });
}

function hasReference(text: string): boolean {
  return /\$[{\w]/.test(text.replaceAll('$$', ''));
}

/** What a file still has that Compose would have resolved, had it printed the file. */
function unresolvedPart({ name, include }: ComposeFile, service: Record<string, unknown>): string | undefined {
  if (include) return 'include';
  if (service.extends) return 'extends';
  if (name !== undefined) return undefined;
  if (service.env_file) return 'env_file';
  const values = entriesOf(service.environment).map(([, value]) => value);
  if (values.some((value) => isString(value) && hasReference(value))) return 'a reference';
  return values.includes(null) ? 'a name that takes its value from the shell' : undefined;
}

/** An env_file in git is the same on the server. Any other may be this machine's alone. */
function envFileLayer(entry: unknown, folder: string): Layer {
  const { path: written, format } = isObject(entry) ? entry : { path: entry, format: undefined };
  const path = resolve(folder, String(written));
  const isInGit =
    attempt(() => lstatSync(path).isFile()) && ancestorsInRepository(dirname(path)) && isShipped({ origin: path });
  if (isInGit && !format) return { source: readEnvFile(disk!, path, folder) };
  const open = { prefix: '', object: `env_file ${basename(path)}`, outranked: new Set<string>() };
  return { source: objectSource({}, open.object), unseen: { names: new Map(), prefixes: [open] } };
}

/**
 * The variables that a file gives a service, if it has that service.
 * @param isListed A name with no value is then the server's to give. Otherwise Compose has found that it is unset.
 */
export function serviceLayers(file: ComposeFile, name: string, isListed: boolean): Layer[] {
  const service = Object.hasOwn(file.services, name) ? file.services[name] : undefined;
  if (!service) return [];
  const origin = `${file.origin} (service ${name})`;
  const unresolved = unresolvedPart(file, service);
  if (unresolved)
    throw usageError(
      `${origin} has ${unresolved}, which only Compose can resolve. Pass what it prints, as in: docker compose config | objenv check --from - --container ${name}\nWith --no-interpolate --no-env-resolution, "docker compose config" needs no secret.`,
    );
  const [values, unseen] = [new Map<string, string>(), nothingUnseen()];
  for (const [key, value] of entriesOf(service.environment)) {
    const text = value === null ? undefined : scalarText(value, key, origin);
    if (text === undefined ? isListed : hasReference(text))
      unseen.names.set(key, { reason: 'Compose fills it in from its own variables', reference: text });
    else if (text !== undefined)
      values.set(
        key,
        text.replaceAll('$$', () => '$'),
      );
  }
  const platformNames = String([service.command, service.entrypoint]).match(/(?<=\$\$\{?)\w+/g) ?? [];
  const files = [service.env_file ?? []].flat().map((entry) => envFileLayer(entry, file.folder));
  return [...files, { source: objectSource(Object.fromEntries(values), origin), unseen, platformNames }];
}

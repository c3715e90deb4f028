import { usageError } from '../../core/base/thrown';
import type { Diagnostic } from '../../core/plan/resolution';
import type { Assignment, RawValue, Source } from '../../core/sources/source';
import { chooseService, serviceSource } from './formats/compose';
import { readDeploymentInput, type Input } from './formats/input';
import { addGenerated, containerEnv, type Unseen } from './formats/kubernetes/container-env';
import { chooseContainer } from './formats/kubernetes/containers';
import { generatedSecrets } from './formats/kubernetes/generated-secrets';
import { dataRefusals } from './formats/kubernetes/refusals';
import { dataSource } from './formats/kubernetes/resources';

/** What the `--from` files say of a deployment. */
export interface DeploymentValues {
  /** Strongest first. */
  readonly sources: readonly Source[];
  readonly unseen: Unseen;
  /** What the platform itself would refuse or warn of. */
  readonly diagnostics: readonly Diagnostic[];
  /** Worth knowing, but no cause to fail, even with --strict. */
  readonly notes: readonly string[];
}

/** The forms of a .env line on which its possible readers differ. Each test gets the line as it is written too. */
const UNPORTABLE_FORMS: Readonly<Record<string, (line: Assignment, written: string) => boolean>> = {
  export: (_, written) => /^\s*(?:export|declare|typeset)\s/.test(written),
  'a comment after the value': ({ quote }, written) => (quote ? /["'`]\s*#[^"'`]*$/ : /\s#/).test(written),
  'a reference': ({ quote, text }) => quote !== "'" && /\$[{A-Za-z_]/.test(text),
};

function unportableLines(source: Source, text: string): string[] {
  const written = text.split(/\r\n?|\n/);
  const lines = Array.from(source.names(), (name) => source.get(name) as Assignment);
  return Object.entries(UNPORTABLE_FORMS).flatMap(([form, has]) => {
    const numbers = lines.filter((line) => has(line, written[line.line - 1] ?? '')).map(({ line }) => line);
    return numbers.length
      ? `${form} (${source.origin}, line${numbers.length > 1 ? 's' : ''} ${numbers.join(', ')})`
      : [];
  });
}

function notesOn(inputs: readonly Input[]): string[] {
  const found = inputs.flatMap((input) => (input.kind === 'env-file' ? unportableLines(input.source, input.text) : []));
  if (!found.length) return [];
  return [
    `Compose, Docker and systemd may read these differently from this check: ${found.join('; ')}. A plain NAME=value means the same to all.`,
  ];
}

/** Makes one source of each run of sources that are not .env files, so that a lookup does not ask thousands of them. */
function joinLiterals(weakestFirst: readonly Source[]): Source[] {
  const joined: Source[] = [];
  let values: Map<string, RawValue> | undefined;
  for (const source of weakestFirst) {
    if (source.kind === 'env-file') {
      joined.push(source);
      values = undefined;
      continue;
    }
    if (!values) {
      const run = (values = new Map<string, RawValue>());
      joined.push({ kind: 'process', origin: source.origin, get: (name) => run.get(name), names: () => run.keys() });
    }
    for (const name of source.names()) if (source.get(name)) values.set(name, source.get(name)!);
  }
  return joined;
}

/** A later file beats an earlier one. With a workload, only the objects that its container names count. */
export async function readDeploymentValues(
  files: readonly string[],
  containerName: string | undefined,
): Promise<DeploymentValues> {
  if (files.filter((file) => file === '-').length > 1)
    throw usageError('Standard input can be read only once. Pass --from - once.');
  const inputs: Input[] = [];
  for (const file of files) for (const input of await readDeploymentInput(file)) inputs.push(input);

  const resources = inputs.flatMap((input) => (input.kind === 'resource' ? [input.resource] : []));
  const composeFiles = inputs.flatMap((input) => (input.kind === 'compose' ? [input.file] : []));
  if (composeFiles.length && resources.length)
    throw usageError('The --from values are for both Compose and Kubernetes. Check one deployment at a time.');
  const service = composeFiles.length ? chooseService(composeFiles, containerName) : undefined;
  const container = service !== undefined ? undefined : chooseContainer(resources, containerName);
  const env = container && containerEnv(container, resources);
  const sources = inputs.flatMap((input) => {
    if (input.kind === 'compose') return serviceSource(input.file, service!) ?? [];
    if (input.kind !== 'resource') return [input.source];
    if (!env) return dataSource(input.resource) ?? [];
    return input.resource === container.workload ? [env.source] : [];
  });
  const unseen: Unseen = env?.unseen ?? { names: new Map(), prefixes: [] };
  const generated = env ? [] : generatedSecrets(resources);
  for (const secret of generated) addGenerated(secret, '', unseen);
  if (!sources.length && !generated.length)
    throw usageError(
      `${resources[0]?.origin} is not a ConfigMap, a Secret or a workload with containers, and the input has none of those. Pass the app's own objects.`,
    );
  // One object that the cluster refuses fails the whole release, whether this container uses it or not.
  const diagnostics = [...resources.flatMap(dataRefusals), ...(env?.diagnostics ?? [])];
  return { sources: joinLiterals(sources).reverse(), unseen, diagnostics, notes: notesOn(inputs) };
}

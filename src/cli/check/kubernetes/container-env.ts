import { isObject, isText } from '../../../objects/objects';
import type { Literal, Source } from '../../../sources/source';
import type { Finding } from '../class-problems';
import type { Container } from './containers';
import { dataSource, type Resource } from './resources';

/** Values that the deployment will have, but that the input does not show. */
export interface Unseen {
  /** The reason, by variable. */
  readonly names: Map<string, string>;
  /** An object that is not in the input may give any name with its prefix. */
  readonly prefixes: { readonly prefix: string; readonly object: string }[];
}

export interface ContainerEnv {
  readonly source: Source;
  readonly unseen: Unseen;
  /** What Kubernetes itself would refuse. */
  readonly problems: Finding[];
}

interface Reference {
  readonly kind: 'ConfigMap' | 'Secret';
  readonly name?: string;
  readonly key?: string;
  readonly optional?: boolean;
}

function referenceIn(holder: unknown, ending: 'Ref' | 'KeyRef'): Reference | undefined {
  if (!isObject(holder)) return undefined;
  const { [`configMap${ending}`]: configMap, [`secret${ending}`]: secret } = holder;
  if (isObject(configMap)) return { ...configMap, kind: 'ConfigMap' };
  return isObject(secret) ? { ...secret, kind: 'Secret' } : undefined;
}

/** Works out a container's variables as the kubelet does: `envFrom` in order, then `env` in order. */
export function containerEnv({ workload, env, envFrom }: Container, resources: readonly Resource[]): ContainerEnv {
  const values = new Map<string, Literal>();
  const unseen: Unseen = { names: new Map(), prefixes: [] };
  const problems: Finding[] = [];
  const { origin } = workload;

  function find({ kind, name }: Reference): Source | undefined {
    const isAlongside = (namespace: string | undefined): boolean =>
      !namespace || !workload.metadata?.namespace || namespace === workload.metadata.namespace;
    const resource = resources.findLast(
      ({ kind: other, metadata }) => other === kind && metadata?.name === name && isAlongside(metadata?.namespace),
    );
    return resource && dataSource(resource);
  }

  function set(name: string, literal: Omit<Literal, 'name'>): void {
    values.set(name, { ...literal, name });
    unseen.names.delete(name);
  }

  function setUnseen(name: string, reason: string): void {
    values.delete(name);
    unseen.names.set(name, reason);
  }

  function addAll(reference: Reference, prefix: string): void {
    const source = find(reference);
    if (!source) unseen.prefixes.push({ prefix, object: `${reference.kind} ${reference.name}` });
    for (const key of source?.names() ?? []) set(prefix + key, source!.get(key) as Literal);
  }

  function addKey(name: string, reference: Reference): void {
    const object = `${reference.kind} ${reference.name}`;
    const source = find(reference);
    if (!source) return setUnseen(name, `it comes from the ${object}, which is not in the input`);
    const literal = source.get(String(reference.key)) as Literal | undefined;
    if (literal) return set(name, literal);
    if (reference.optional) return;
    const message = `${origin}: ${name} needs the key ${reference.key}, which the ${object} lacks. Add it, or the pod will not start.`;
    problems.push({ code: 'missing-key', message });
  }

  /** `$(NAME)` is an earlier variable, `$$` is `$`, and a reference to nothing stays as it is. */
  function addValue(name: string, written: string): void {
    const referred: string[] = [];
    const text = written.replace(/\$\$|\$\(([^)]*)\)/g, (whole, other: string | undefined) => {
      if (other === undefined) return '$';
      referred.push(other);
      return values.get(other)?.text ?? whole;
    });
    const hidden = referred.find(
      (other) =>
        !values.has(other) &&
        (unseen.names.has(other) || unseen.prefixes.some(({ prefix }) => other.startsWith(prefix))),
    );
    if (hidden) return setUnseen(name, 'it refers to a value that is not in the input');
    const isSecret = referred.some((other) => values.get(other)?.kind === 'secret');
    set(name, { kind: isSecret ? 'secret' : 'text', origin, text });
  }

  for (const item of envFrom) {
    const reference = referenceIn(item, 'Ref');
    if (reference) addAll(reference, String(item.prefix ?? ''));
  }
  for (const { name: given, value, valueFrom } of env) {
    const name = String(given);
    const reference = referenceIn(valueFrom, 'KeyRef');
    if (reference) addKey(name, reference);
    else if (valueFrom) setUnseen(name, 'Kubernetes sets it when the pod starts');
    else addValue(name, String(value ?? ''));
    if (value != null && !isText(value))
      problems.push({
        code: 'unquoted',
        message: `${origin}: Kubernetes takes only text as the value of ${name}. Put it in quotes.`,
      });
  }
  const source: Source = { kind: 'process', origin, get: (name) => values.get(name), names: () => values.keys() };
  return { source, unseen, problems };
}

import { memoized } from '../../../../core/base/memoized';
import { isObject } from '../../../../core/base/objects';
import { failure, warning, type Diagnostic } from '../../../../core/plan/resolution';
import { isMasked } from '../../../../core/secrets/secrecy';
import type { Literal, Source } from '../../../../core/sources/source';
import { nothingUnseen, openObjectFor, secretReference, type Layer, type Unseen } from '../layer';
import type { Container } from './containers';
import { generatedSecrets, type GeneratedSecret } from './generated-secrets';
import { misspeltObjectFinder } from './misspelt-objects';
import { containerRefusals } from './refusals';
import { dataSource, isAlongside, type Resource } from './resources';
import { serviceLinks } from './service-links';

export interface ContainerEnv extends Layer {
  /** What Kubernetes itself would refuse or warn of. */
  readonly diagnostics: Diagnostic[];
}

interface Reference {
  readonly kind: 'ConfigMap' | 'Secret';
  readonly name?: string;
  readonly key?: string;
  readonly optional?: boolean;
}

export function addGenerated({ maker, keys }: GeneratedSecret, prefix: string, unseen: Unseen): void {
  const object = `${maker.kind} ${maker.metadata?.name}`;
  if (!keys) unseen.prefixes.push({ prefix, object, outranked: new Set() });
  for (const key of keys ?? []) unseen.names.set(prefix + key, { reason: `the ${object} supplies it` });
}

function referenceIn(holder: unknown, ending: 'Ref' | 'KeyRef'): Reference | undefined {
  if (!isObject(holder)) return undefined;
  const { [`configMap${ending}`]: configMap, [`secret${ending}`]: secret } = holder;
  if (isObject(configMap)) return { ...configMap, kind: 'ConfigMap' };
  return isObject(secret) ? { ...secret, kind: 'Secret' } : undefined;
}

/** Works out a container's variables as the kubelet does: the Services' links, under `envFrom` and then `env`, each in order. */
export function containerEnv(container: Container, resources: readonly Resource[]): ContainerEnv {
  const { workload, env, envFrom, hasServiceLinks } = container;
  const { origin } = workload;
  const nearby = resources.filter((resource) => isAlongside(resource, workload));
  const values = new Map([...serviceLinks(container, resources), ...container.given].map((link) => [link.name, link]));
  const platformNames = [...values.keys(), ...container.commandNames];
  const unseen = nothingUnseen();
  const diagnostics: Diagnostic[] = [];

  const generatedNearby = generatedSecrets(nearby);
  const objects = new Map(nearby.map((resource) => [`${resource.kind} ${resource.metadata?.name}`, resource]));
  // Thousands of variables may refer to one Secret, which is decoded only once.
  const sourceOf = memoized(dataSource);

  const misspeltObject = misspeltObjectFinder(nearby);

  function find({ kind, name }: Reference): { source?: Source | undefined; generated?: GeneratedSecret | undefined } {
    const generated = kind === 'Secret' && generatedNearby.findLast((secret) => secret.name === name);
    const resource = objects.get(`${kind} ${name}`);
    if (generated) return { generated };
    const meant = resource ? undefined : misspeltObject(kind, name ?? '');
    if (meant) {
      const message = `${origin}: it refers to the ${kind} ${name}, which is not in the input, and nothing refers to ${meant}. Did you mean that one?`;
      diagnostics.push(failure('misspelt-object', message));
    }
    return { source: resource && sourceOf(resource) };
  }

  function set(name: string, literal: Omit<Literal, 'name'>): void {
    const secret = secretReference(literal.text);
    values.set(name, { ...literal, name });
    if (secret) unseen.names.set(name, secret);
    else unseen.names.delete(name);
    for (const { outranked } of unseen.prefixes) outranked.add(name);
  }

  function addAll(reference: Reference, prefix: string): void {
    const { source, generated } = find(reference);
    if (generated) addGenerated(generated, prefix, unseen);
    else if (!source)
      unseen.prefixes.push({ prefix, object: `${reference.kind} ${reference.name}`, outranked: new Set() });
    for (const key of source?.names() ?? []) set(prefix + key, source!.get(key) as Literal);
  }

  function addKey(name: string, reference: Reference): void {
    const object = `${reference.kind} ${reference.name}`;
    const key = String(reference.key);
    const { source, generated } = find(reference);
    if (!source && reference.key && (generated?.keys?.includes(key) ?? true))
      return void unseen.names.set(name, {
        reason: `it comes from the ${object}, which is not in the input`,
        reference: key,
      });
    const literal = source?.get(key) as Literal | undefined;
    if (literal) return set(name, literal);
    if (reference.optional && reference.key) return;
    const message = `${origin}: ${name} needs the key ${reference.key ?? 'that its valueFrom omits'}, which the ${object} lacks. Add it, or the pod will not start.`;
    diagnostics.push(failure('missing-key', message));
  }

  function isUnseen(name: string): boolean {
    if (unseen.names.has(name)) return true;
    const mayBeLink = hasServiceLinks && /_SERVICE_(?:HOST|PORT)|_PORT_\d+_/.test(name);
    // A Service that is not in the input may give it, as may an open object. A value that is here is taken as it is.
    return !values.get(name)?.text && (mayBeLink || !!openObjectFor(name, unseen));
  }

  /** `$(NAME)` is an earlier variable, `$$` is `$`, and a reference to nothing stays as it is. */
  function addValue(name: string, written: string): void {
    const referred: string[] = [];
    const text = written.replace(/\$\$|\$\(([^)]*)\)/g, (whole, other: string | undefined) => {
      if (other === undefined) return '$';
      referred.push(other);
      return values.get(other)?.text ?? whole;
    });
    for (const other of referred) platformNames.push(other);
    if (referred.some(isUnseen))
      return void unseen.names.set(name, {
        reason: 'it refers to a value that is not in the input',
        reference: written,
      });
    for (const other of referred.filter((key) => !values.has(key) && /^[A-Z][A-Z\d_]*$/.test(key))) {
      // Inside a secret, it may be no name but part of the password.
      const shown =
        isMasked({ name, value: written }) && written !== `$(${other})` && !env.some((item) => item.name === other)
          ? 'NAME'
          : other;
      const message = `${origin}: ${name} keeps $(${shown}) as text, since no earlier variable has that name. Set ${shown} above it.`;
      diagnostics.push(warning('unresolved', message));
    }
    const isSecret = referred.some((other) => values.get(other)?.kind === 'secret');
    set(name, { kind: isSecret ? 'secret' : 'text', origin, text });
  }

  for (const item of envFrom) {
    const reference = referenceIn(item, 'Ref');
    if (reference?.name) addAll(reference, String(item.prefix ?? ''));
  }
  for (const { name: given, value, valueFrom } of env) {
    const name = String(given);
    const reference = referenceIn(valueFrom, 'KeyRef');
    if (reference?.name) addKey(name, reference);
    else if (reference) unseen.names.set(name, { reason: 'its reference has no name' });
    else if (valueFrom)
      unseen.names.set(name, { reason: 'Kubernetes sets it when the pod starts', reference: valueFrom });
    else addValue(name, String(value ?? ''));
  }
  for (const name of unseen.names.keys()) values.delete(name);
  const source: Source = { kind: 'process', origin, get: (name) => values.get(name), names: () => values.keys() };
  return { source, unseen, platformNames, diagnostics: [...diagnostics, ...containerRefusals(container)] };
}

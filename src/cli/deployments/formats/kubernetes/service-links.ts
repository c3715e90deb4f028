import type { Literal } from '../../../../core/sources/source';
import type { Container } from './containers';
import { isAlongside, objectsIn, type Resource } from './resources';

/** From a range that is kept for examples. The cluster picks the real one. */
const SOME_ADDRESS = '192.0.2.1';

/** Every pod gets this one, whatever its settings. */
const API_SERVER: Resource = {
  kind: 'Service',
  origin: 'the cluster',
  metadata: { name: 'kubernetes' },
  spec: { ports: [{ name: 'https', port: 443 }] },
};

function variableName(name: unknown): string {
  return String(name).toUpperCase().replaceAll('-', '_');
}

function linksOf({ metadata, spec, origin }: Resource): Literal[] {
  const { clusterIP, type, ports } = Object(spec) as Record<string, unknown>;
  if (clusterIP === 'None' || type === 'ExternalName') return [];
  const service = variableName(metadata?.name);
  const links = objectsIn(ports).flatMap(({ name, port, protocol = 'TCP' }, index): [string, unknown][] => {
    const scheme = String(protocol).toLowerCase();
    const url = `${scheme}://${SOME_ADDRESS}:${port}`;
    const own = `PORT_${port}_${variableName(protocol)}`;
    return Object.entries({
      ...(index === 0 && { SERVICE_HOST: SOME_ADDRESS, SERVICE_PORT: port, PORT: url }),
      ...(!!name && { [`SERVICE_PORT_${variableName(name)}`]: port }),
      [own]: url,
      [`${own}_PROTO`]: scheme,
      [`${own}_PORT`]: port,
      [`${own}_ADDR`]: SOME_ADDRESS,
    });
  });
  return links.map(([key, text]) => ({ kind: 'text', name: `${service}_${key}`, origin, text: String(text) }));
}

/** The variables that the kubelet gives a pod for each Service with an address in its namespace. */
export function serviceLinks({ workload, hasServiceLinks }: Container, resources: readonly Resource[]): Literal[] {
  const services = resources.filter((resource) => resource.kind === 'Service' && isAlongside(resource, workload));
  return [API_SERVER, ...(hasServiceLinks ? services : [])].flatMap(linksOf);
}

import { isRefusal, refuse } from '../refusal';
import type { VariableType } from '../spec';
import { integer } from './number';

const KUBERNETES_HINT =
  'Kubernetes injects this for a Service of that name. Set it yourself, or set enableServiceLinks: false.';

export const port: VariableType<number> = {
  expected: 'a port from 0 to 65535',
  isScalar: true,
  parse(text) {
    const value = integer.parse(text);
    if (!isRefusal(value) && value >= 0 && value <= 65535) return value;
    return refuse(/^(?:tcp|udp):/.test(text) ? KUBERNETES_HINT : undefined);
  },
};

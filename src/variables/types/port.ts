import { isRefusal, refuse } from '../refusal';
import type { VariableType } from '../spec';
import { Variable } from '../variable';
import { integer } from './number';

export interface PortOptions {
  /** Also takes a Windows named pipe, which is what Azure App Service sets `PORT` to. */
  readonly pipe?: boolean;
}

function isNamedPipe(text: string): boolean {
  return /^\\\\[.?]\\pipe\\./i.test(text);
}

function hintFor(text: string): string | undefined {
  if (isNamedPipe(text)) return 'It is a named pipe. v.port({ pipe: true }) would take it.';
  if (/^(?:tcp|udp):/.test(text))
    return 'Kubernetes injects this for a Service of that name. Set it yourself, or set enableServiceLinks: false.';
  return undefined;
}

export function port({ pipe }: PortOptions): VariableType<number | string> {
  return {
    expected: pipe ? 'a port from 0 to 65535, or a named pipe' : 'a port from 0 to 65535',
    isScalar: true,
    parse(text) {
      if (pipe && isNamedPipe(text)) return text;
      const value = integer.parse(text);
      return !isRefusal(value) && value >= 0 && value <= 65535 ? value : refuse(hintFor(text));
    },
  };
}

export interface DeclarePort {
  (options?: { readonly pipe?: false }): Variable<number>;
  (options: PortOptions): Variable<number | string>;
  // Last, so that ReturnType<typeof v.port> is that of a plain port.
  (): Variable<number>;
}

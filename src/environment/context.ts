import { fold } from '../names/fold';
import { readFact, type Fact } from '../sources/environment-name';
import type { LoadedSources } from '../sources/load';
import type { Platform } from '../platform/platform';
import type { Options } from '../variables/options';

/** Where the app is running. */
export interface Context {
  /** Trimmed and in lower case. */
  readonly name: string;
  readonly user: string | null;
  readonly host: string | null;
  /** True in `development` and `test`. */
  readonly isLocal: boolean;
  /** Whether the name is one of these, ignoring case and punctuation. */
  is(...names: string[]): boolean;
}

/** The user and host are looked up on first use, since most starts need neither. */
export interface Facts {
  readonly name: Fact;
  user(): Fact<string | null>;
  host(): Fact<string | null>;
}

export type Machine = Pick<Platform, 'user' | 'host'>;

export function gatherFacts(options: Options, { name, sources }: LoadedSources, machine: Machine): Facts {
  const given = (value: string | undefined, from: string): Fact | undefined =>
    value?.trim() ? { value: value.trim(), from } : undefined;
  const detector = (
    key: 'user' | 'host',
    variable: string,
    lastResorts: readonly string[],
  ): (() => Fact<string | null>) => {
    const option = options[key];
    const from = `the ${key} option`;
    let fact: Fact<string | null> | undefined =
      option === null ? { value: null, from } : (given(option, from) ?? readFact(sources, variable));
    return () =>
      (fact ??= given(machine[key](), 'the operating system') ??
        lastResorts.map((resort) => readFact(sources.slice(0, 1), resort)).find(Boolean) ?? {
          value: null,
          from: 'nowhere',
        });
  };
  // Never HOSTNAME, which images set to a bind address.
  return {
    name,
    user: detector('user', 'OBJENV_USER', ['USER', 'LOGNAME', 'USERNAME']),
    host: detector('host', 'OBJENV_HOST', []),
  };
}

export function createContext(facts: Facts): Context {
  const folded = fold(facts.name.value);
  return Object.freeze({
    name: facts.name.value,
    get user() {
      return facts.user().value;
    },
    get host() {
      return facts.host().value;
    },
    isLocal: folded === 'DEVELOPMENT' || folded === 'TEST',
    is: (...names: string[]) => names.some((name) => fold(name) === folded),
  });
}

// A deployment's values as the sources of a start on another machine.
import { posix } from 'node:path';
import { ObjenvError } from '../../core/base/errors';
import { REMOTE_DISK, type Disk } from '../../core/base/platform/interfaces';
import { attempt } from '../../core/base/thrown';
import type { FoundSources } from '../../core/plan/discover-sources';
import { Lookup } from '../../core/sources/lookup';
import { asOneProcess, placeOf, type RawValue, type Source } from '../../core/sources/source';

/** Takes every path on trust and notes it. No file can be read. */
export function remoteDisk(assumedPaths: string[]): Disk {
  return {
    isRemote: true,
    resolve: (...paths) => posix.resolve('/', ...paths),
    parentOf: posix.dirname,
    list: () => undefined,
    has: (path) => assumedPaths.push(path) > 0,
    read() {
      throw new ObjenvError(REMOTE_DISK, 'The file is on another machine.');
    },
  };
}

/** The process that the deployment will have, which gets each value expanded. Its parts let a report name their files. */
function processOf(parts: readonly Source[]): Source {
  const lookup = new Lookup(parts, { decrypts: true });
  const written = asOneProcess(parts, 'the deployment');
  function get(name: string): RawValue | undefined {
    const raw = written.get(name);
    if (raw?.kind !== 'assignment') return raw;
    return { kind: 'text', name, origin: placeOf(raw), text: attempt(() => lookup.read(name)?.text) ?? raw.text };
  }
  return { ...written, get, parts };
}

/** A deployment has its process and a disk that cannot be read from here, and none of this machine's files. */
export function sourcesOfDeployment(parts: readonly Source[], disk: Disk): FoundSources {
  const absent = { inherited: undefined, exported: undefined, secretsDirectory: undefined, search: undefined };
  return { ...absent, process: processOf(parts), disk, findFiles: () => ({}) };
}

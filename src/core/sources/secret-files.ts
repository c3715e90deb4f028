import { EnvFileError } from '../base/errors';
import type { Disk } from '../base/platform/interfaces';
import { readText } from './dotenv/file';
import {
  MAX_VALUE_SIZE,
  placeOf,
  rawValueError,
  type Assignment,
  type Literal,
  type MountedFile,
  type RawValue,
} from './source';

const TOO_LARGE =
  'the file is over the limit of 1 MiB. Give its path in a v.path() variable, and read it in a setting.';

/** Reads the files that hold one value each. It keeps their texts, since a pipe gives its own only once. */
export class SecretFiles {
  /** By path. */
  readonly texts = new Map<string, string>();
  private readonly disk: Disk | undefined;
  private readonly earlier: readonly SecretFiles[];

  /** What the `earlier` ones have read is not read again. */
  constructor(disk: Disk | undefined, earlier: readonly SecretFiles[]) {
    this.disk = disk;
    this.earlier = earlier;
  }

  /** The text of a file in the secrets directory. */
  mounted(file: MountedFile): string {
    return this.read(this.diskFor(file), file.origin, file.origin);
  }

  /** The text of the file that `NAME_FILE` points to. A relative path starts beside its .env file, or else at `cwd`. */
  pointedTo(pointer: Literal | Assignment, path: string, cwd = ''): string {
    const disk = this.diskFor(pointer);
    const folder = pointer.kind === 'assignment' ? pointer.folder : undefined;
    // The path is not shown: people put the secret itself there by mistake.
    return this.read(disk, disk.resolve(folder ?? cwd, path.trim()), `${pointer.name} (${placeOf(pointer)})`);
  }

  private diskFor(raw: RawValue): Disk {
    if (!this.disk) throw rawValueError(raw, 'needs a file system.');
    return this.disk;
  }

  private read(disk: Disk, path: string, shownAs: string): string {
    const known = [this, ...this.earlier].find(({ texts }) => texts.has(path))?.texts.get(path);
    const text = known ?? readText(disk, path, shownAs).replace(/\r?\n$/, '');
    if (text.length > MAX_VALUE_SIZE) throw new EnvFileError(TOO_LARGE, shownAs);
    this.texts.set(path, text);
    return text;
  }
}

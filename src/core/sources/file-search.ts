import { fold } from '../base/names';
import type { Disk } from '../base/platform/interfaces';
import { decodeFile } from '../base/text';
import { attempt } from '../base/thrown';
import { envFileSource, pathFrom, readEnvFile, readText } from './dotenv/file';
import type { Source } from './source';

/** What decides which files of a cascade an environment reads. */
export interface CascadeNames {
  /** Its own name, and then those of the environments that it is a variant of. */
  readonly names: readonly string[];
  /** `test` skips .env.local even where it reads .env, as other loaders do. */
  readonly skipsSharedLocal: boolean;
}

/** The .env files that a start may read. Each list has the strongest first. */
export interface EnvFiles {
  /** The nearest folder that has a cascade. A list of files has none. */
  readonly folder?: string | undefined;
  /** Where to look again, if that is not `folder`: an inheriting app may get a nearer file. */
  readonly start?: string;
  /** The files that are read before the environment is certain, and so may name it. */
  common(presumed: CascadeNames): Source[];
  /** The files that are for this environment, or for one that it is a variant of. */
  own(environment: CascadeNames): Source[];
  forEnvironment(environment: CascadeNames): Source[];
}

export function listedFiles(files: Source[]): EnvFiles {
  return { common: () => files, own: () => files, forEnvironment: () => files };
}

/** Words with single separators between them. An editor's backup, such as `production~`, has other characters. */
const PLAIN_NAME = /^[a-z\d\u0080-\uffff]+(?:[-_. ][a-z\d\u0080-\uffff]+)*$/i;

/** Names that choose the same class must find the same files: pre-prod, pre_prod, PreProd. */
export function cascadeFileName(listing: readonly string[], name: string, ending: string): string {
  // The environment `production.local` must not take production's private file for its own.
  const exact = `.env.${name.replace(/[/\\]|\.(?=local$)/g, '-')}${ending}`;
  if (listing.includes(exact)) return exact;
  function isAlike(entry: string): boolean {
    if (!entry.startsWith('.env.') || !entry.endsWith(ending)) return false;
    const middle = entry.slice('.env.'.length, entry.length - ending.length);
    return fold(middle) === fold(name) && PLAIN_NAME.test(middle) && !middle.endsWith('.local');
  }
  return listing.find(isAlike) ?? exact;
}

/** The marks of a Python virtualenv, which is often called .env. */
const VIRTUALENV_FILES = ['pyvenv.cfg', 'bin/activate', 'Scripts/activate', 'conda-meta'];

function parentsInRepository(disk: Disk, start: string): string[] {
  const parents: string[] = [];
  let folder = start;
  while (!disk.has(`${folder}/.git`)) {
    const parent = disk.parentOf(folder);
    if (parent === folder) return [];
    parents.push(parent);
    folder = parent;
  }
  return parents;
}

function joined(cascades: readonly EnvFiles[], start: string): EnvFiles {
  return {
    folder: cascades[0]?.folder,
    start,
    common: (environment) => cascades.flatMap((cascade) => cascade.common(environment)),
    own: (environment) => cascades.flatMap((cascade) => cascade.own(environment)),
    forEnvironment: (environment) => cascades.flatMap((cascade) => cascade.forEnvironment(environment)),
  };
}

/** One start's search for .env files. No file is read twice, because a named pipe gives its text once. */
export class FileSearch {
  readonly disk: Disk;
  readonly cwd: string;
  /** The folders that have turned up in place of a file of the cascade. */
  readonly folders = new Set<string>();
  private readonly files = new Map<string, Source>();
  private readonly parents = new Map<string, string[]>();
  private readonly cascades = new Map<string, EnvFiles | undefined>();

  constructor(disk: Disk, cwd: string) {
    this.disk = disk;
    this.cwd = cwd;
  }

  file(path: string): Source {
    const file = this.files.get(path) ?? readEnvFile(this.disk, path, this.cwd);
    this.files.set(path, file);
    return file;
  }

  /** The cascade in one folder, if that has a file for the environment. */
  in(folder: string, environment: CascadeNames): EnvFiles | undefined {
    const cascade = this.cascadeIn(folder);
    // The common files first: they may name another environment, and then the presumed one's are never read.
    return cascade?.common(environment).length || cascade?.own(environment).length ? cascade : undefined;
  }

  /** The nearest cascade, from a folder up to the repository's root. */
  nearest(start: string, environment: CascadeNames): EnvFiles | undefined {
    return (
      this.in(start, environment) ??
      this.above(start).find(({ folder }) => folder !== undefined && this.in(folder, environment))
    );
  }

  /** The cascades from a folder up to the repository's root, as one. */
  inherited(start: string): EnvFiles | undefined {
    const all = [this.cascadeIn(start) ?? [], this.above(start)].flat();
    return all.length ? joined(all, start) : undefined;
  }

  /** The cascades above a folder, up to the repository's root. Outside a repository there are none. */
  above(start: string): EnvFiles[] {
    const parents = this.parents.get(start) ?? parentsInRepository(this.disk, start);
    this.parents.set(start, parents);
    return parents.flatMap((parent) => this.cascadeIn(parent) ?? []);
  }

  isInRepository(folder: string): boolean {
    return this.disk.has(`${folder}/.git`) || parentsInRepository(this.disk, folder).length > 0;
  }

  /** The nearest folder above a path that has a package.json. */
  packageOf(path: string): string | undefined {
    const folder = this.disk.parentOf(path);
    if (folder === path) return undefined;
    return this.disk.has(`${folder}/package.json`) ? folder : this.packageOf(folder);
  }

  /** Like `packageOf`, but skips a package.json that only sets the type of modules, as builds leave in their output. */
  appOf(path: string): string | undefined {
    const folder = this.packageOf(path);
    if (!folder || folder === this.cwd || this.cascadeIn(folder)) return folder;
    const manifest = attempt(() => JSON.parse(decodeFile(this.disk.read(`${folder}/package.json`, 1000))) as object);
    return (Object.keys(manifest ?? {}).join() === 'type' && this.appOf(folder)) || folder;
  }

  /** The names in a folder that start with .env, or `undefined` if it cannot be listed. */
  envEntriesIn(folder: string): string[] | undefined {
    return this.disk.list(folder)?.filter((entry) => entry.startsWith('.env'));
  }

  /** The cascade in one folder, unless that has no .env file at all. */
  cascadeIn(folder: string): EnvFiles | undefined {
    if (!this.cascades.has(folder)) {
      // A folder that cannot be listed may still be read.
      const listing = this.envEntriesIn(folder);
      this.cascades.set(folder, listing?.length === 0 ? undefined : this.cascadeOf(folder, listing));
    }
    return this.cascades.get(folder);
  }

  /** An isolated class does not need .env or .env.local, so their error waits until the class is known. */
  private brokenSharedFile(entry: string, path: string, error: unknown): Source {
    if (entry !== '.env' && entry !== '.env.local') throw error;
    const text = attempt(() => readText(this.disk, path, entry)) ?? '';
    const environments = Array.from(text.matchAll(/^[^#\n]*\b(?:APP|NODE)_ENV\W+([\w.-]+)/gm), ([, name = '']) => name);
    const file = { ...envFileSource('', pathFrom(this.cwd, path)), failure: { error, environments } };
    this.files.set(path, file);
    return file;
  }

  /** No file of the cascade is read until it is asked for. */
  private cascadeOf(folder: string, listing: readonly string[] | undefined): EnvFiles {
    const open = (entry: string): Source[] => {
      if (listing && !listing.includes(entry)) return [];
      const path = this.disk.resolve(folder, entry);
      if (!listing && !this.disk.has(path)) return [];
      try {
        return [this.file(path)];
      } catch (error) {
        if (!this.disk.has(path, 'directory')) return [this.brokenSharedFile(entry, path, error)];
        if (!VIRTUALENV_FILES.some((name) => this.disk.has(`${path}/${name}`)))
          this.folders.add(pathFrom(this.cwd, path));
        return [];
      }
    };
    const named = (name: string, ending = ''): Source[] => open(cascadeFileName(listing ?? [], name, ending));
    const sharedLocal = ({ skipsSharedLocal }: CascadeNames): Source[] => (skipsSharedLocal ? [] : open('.env.local'));
    // A variant never reads its base's .local file, which holds another deployment's secrets.
    const ownLocal = ({ names: [name = ''] }: CascadeNames): Source[] => named(name, '.local');
    const committed = ({ names }: CascadeNames): Source[] => names.flatMap((name) => named(name));
    return {
      folder,
      common: (environment) => [...sharedLocal(environment), ...open('.env')],
      own: (environment) => [...ownLocal(environment), ...committed(environment)],
      forEnvironment: (environment) => [
        ...new Set([...ownLocal(environment), ...sharedLocal(environment), ...committed(environment), ...open('.env')]),
      ],
    };
  }
}

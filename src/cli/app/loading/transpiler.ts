import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { createPathsMatcher } from 'get-tsconfig';
import { createJiti, type Jiti, type JitiOptions, type TransformOptions } from 'jiti';
import { attempt } from '../../../core/base/thrown';
import { EXTENSIONS } from '../../../project/class-files';
import { ancestors, type Project } from '../../../project/locate';
import { readTextFile } from '../../../project/text-file';
import { compilerOptions, readTsconfig, type Tsconfig } from '../../files/tsconfig';
import { frameworkOf } from '../../frameworks/frameworks';
import { decoratedFields } from './decorated-fields';

/** A Babel plugin. In TypeScript, ./A.js means A.ts, even where tsc has left a stale A.js beside it. */
function importSources(): object {
  const dropEnding = ({ node: { source } }: { node: { source?: { value: string } | null } }): void => {
    if (source) source.value = source.value.replace(/^(\..*)\.[cm]?js$/, '$1');
  };
  return { visitor: { 'ImportDeclaration|ExportNamedDeclaration|ExportAllDeclaration': dropEnding } };
}

export function emitsTypeMetadata(root: string): boolean {
  return !!compilerOptions(root)?.emitDecoratorMetadata;
}

type Place = Pick<Project, 'root' | 'snapshotOf'>;

function hash(...parts: unknown[]): string {
  return createHash('sha256').update(JSON.stringify(parts)).digest('hex').slice(0, 24);
}

/** Tells this build of the command from any other, whose plugins may differ under the same version. */
function buildHash(): string {
  return createHash('sha256').update(readFileSync(__filename)).digest('hex').slice(0, 12);
}

/** jiti would read the tsconfig itself and stop at an absent parent, so then it gets the paths as aliases. */
function pathOptions(tsconfig: Tsconfig | undefined): Pick<JitiOptions, 'alias' | 'tsconfigPaths'> {
  if (!tsconfig?.absentParents.length) return { tsconfigPaths: tsconfig?.path ?? false };
  const match = createPathsMatcher(tsconfig);
  const patterns = Object.keys(tsconfig.config.compilerOptions?.paths ?? {}).filter((pattern) => pattern !== '*');
  const withoutStar = (pattern: string): string => pattern.replace(/\/?\*.*$/, '');
  return { alias: Object.fromEntries(patterns.map((key) => [withoutStar(key), withoutStar(match!(key)[0] ?? key)])) };
}

function frameworkAliases(root: string): Record<string, string> {
  const aliases = Object.entries(frameworkOf(root)?.aliases ?? {});
  return Object.fromEntries(aliases.map(([name, folder]) => [name, join(root, folder)]));
}

/**
 * Keeps transpiled files in node_modules/.cache, by their path from the root. A snapshot of another revision reads the
 * original's entries for the files that are the same, and writes none. jiti's own cache allows neither.
 */
function cached(
  transform: (options: TransformOptions) => string,
  { root, snapshotOf }: Place,
): JitiOptions['transform'] {
  // In a workspace, the nearest node_modules may be above the project.
  const modules = ancestors(snapshotOf ?? root)
    .map((folder) => join(folder, 'node_modules'))
    .find((path) => existsSync(path));
  const folder = modules && join(modules, '.cache', `objenv-${buildHash()}`);
  return (options) => {
    const { filename = '', source, ...others } = options;
    const path = folder && join(folder, hash(join(snapshotOf ?? root, relative(root, filename)), options.async));
    // The transpiler writes a file's own path in place of import.meta.
    const header = `// ${hash(source, others, source.includes('import.meta') && filename)} `;
    const entry = path && attempt(() => readTextFile(path));
    if (entry?.startsWith(header) && entry.endsWith(header))
      return { code: entry.slice(header.length, -header.length) };
    const code = transform(options);
    if (path && !snapshotOf) {
      attempt(() => {
        mkdirSync(folder, { recursive: true });
        // The second header shows that the entry is whole.
        writeFileSync(path, header + code + header);
      });
    }
    return { code };
  };
}

export function createTranspiler(project: Place): Jiti {
  const { root } = project;
  const { alias, tsconfigPaths = false } = pathOptions(readTsconfig(root));
  const parent = join(root, 'package.json');
  const transformOptions = { babel: { plugins: [decoratedFields, importSources] } };
  const plain = createJiti(parent, { fsCache: false, transformOptions });
  return createJiti(parent, {
    fsCache: false,
    transform: cached((options) => plain.transform(options), project),
    extensions: [...EXTENSIONS, '.tsx', '.jsx', '.json'],
    alias: { ...frameworkAliases(root), ...alias },
    tsconfigPaths,
    transformOptions,
    // Next.js's marker throws anywhere but in its own bundler.
    virtualModules: { 'server-only': {} },
  });
}

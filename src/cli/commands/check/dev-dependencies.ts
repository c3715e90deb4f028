import { ancestorsInRepository, readManifest, shown, type Manifest } from '../../../project/locate';
import type { App } from '../../app/loading/load-app';
import type { ClassCatalog } from '../../app/members';
import { frameworkOf } from '../../frameworks/frameworks';
import { importChains, type Imports } from '../../syntax/static-imports';

/** Whether `npm ci --omit=dev` leaves a package out. In a workspace, the nearest package.json that lists it decides. */
function isDevDependency(name: string, manifests: readonly Manifest[]): boolean {
  for (const { dependencies, optionalDependencies, peerDependencies, devDependencies = {} } of manifests) {
    if (name in { ...dependencies, ...optionalDependencies, ...peerDependencies }) return false;
    if (name in devDependencies) return true;
  }
  return false;
}

/** The registry imports every class, so production also loads whatever a developer's or a test's class imports. */
export function importedDevDependencies(
  { root }: App,
  { modules }: ClassCatalog,
  importsOf: (file: string) => Imports,
): string[] {
  const manifests = (ancestorsInRepository(root) ?? [root]).map(readManifest);
  // A bundle holds its imports. An app must be bundled if this very package is not installed beside it.
  if (frameworkOf(root) || isDevDependency('objectified-environments', manifests)) return [];
  const chains = importChains(
    modules.map(({ path }) => path),
    importsOf,
  );
  return [...chains].flatMap(([file, chain]) =>
    importsOf(file)
      .packages.filter((name) => isDevDependency(name, manifests))
      .map(
        (name) =>
          `${chain.map(shown).join(' -> ')} imports ${name}, which is in devDependencies. Production loads every class, and will crash without that package. Use await import('${name}') inside an async resource.`,
      ),
  );
}

import { isDefined } from '../base/objects';
import { FileSearch } from '../sources/file-search';
import type { Plan } from './plan';
import { hasProductionsName, profileOf } from './profile';

/** What the app's folder shows of the machine that it is on. */
export interface Whereabouts {
  /** It is a developer's copy. */
  readonly isCheckout: boolean;
  /** The .env files of production that are there. */
  readonly productionFiles: readonly string[];
  /** Production's private file, if that is why a repository counts as a server. */
  readonly serverFile?: string | undefined;
}

const DEVELOPERS_FILES = ['.env.local', '.env.development.local'];

/** A checkout has a developer's .local file, or has .git in or above the app's package and no secrets of production. */
export function whereaboutsOf({ options: { caller, cwd }, found, sources, selectedClass }: Plan): Whereabouts {
  if (!found.disk || found.disk.isRemote || cwd === undefined) return { isCheckout: false, productionFiles: [] };
  const search = found.search ?? new FileSearch(found.disk, cwd);
  const app = (caller && search.appOf(caller)) ?? cwd;
  const folders = [...new Set([app, sources.envFiles?.folder].filter(isDefined))];
  const entries = folders.flatMap((folder) => search.envEntriesIn(folder) ?? []);
  const productionFiles = entries.filter((entry) =>
    hasProductionsName(profileOf(entry.replace(/^\.env\.|\.local$/g, ''), selectedClass?.registry.environments)),
  );
  if (entries.some((entry) => DEVELOPERS_FILES.includes(entry))) return { isCheckout: true, productionFiles };
  if (!search.isInRepository(app)) return { isCheckout: false, productionFiles };
  const serverFile = productionFiles.find((entry) => entry.endsWith('.local'));
  return { isCheckout: !serverFile, productionFiles, serverFile };
}

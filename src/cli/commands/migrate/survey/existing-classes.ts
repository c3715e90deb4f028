import { existsSync } from 'node:fs';
import { specsOfClass, staticsOf } from '../../../../core/classes/class-info';
import { entriesOf } from '../../../../core/classes/registry';
import { discoverSources } from '../../../../core/plan/discover-sources';
import { detectIdentity } from '../../../../core/plan/identity';
import { guardsOf } from '../../../../core/plan/plan';
import { profileOf } from '../../../../core/plan/profile';
import type { Spec } from '../../../../core/variables/spec';
import { findModule, type Project } from '../../../../project/locate';
import { loadApp } from '../../../app/loading/load-app';
import { readClassModules, type ClassModule } from '../../../syntax/class-module';

/** What the migration has to fit into, in a project that has classes. */
export interface ExistingClasses {
  readonly modules: readonly ClassModule[];
  /** The index file reads .env files itself. */
  readonly readsFiles: boolean;
  /** It takes the name or the values from somewhere other than process.env and the usual files. */
  readonly hasOwnSources: boolean;
  /** The classes that take nothing from .env. */
  readonly isolated: readonly string[];
  readonly declared: readonly string[];
  /** Throws if the index file could not read its .env files. */
  assertReadsFiles(): void;
  /** Each class's declaration of a name, or nothing where it has none. */
  specsOf(name: string): (Spec | undefined)[];
}

export async function findExistingClasses(project: Project): Promise<ExistingClasses | undefined> {
  const { directory } = project;
  if (!existsSync(directory) || !(findModule(directory, 'index') ?? findModule(directory, 'registry')))
    return undefined;
  const variables = { ...process.env };
  const { index, options } = await loadApp({}, project);
  // The index file may have run the app's loader.
  for (const name of Object.keys(process.env)) if (!(name in variables)) delete process.env[name];

  const contracts = entriesOf(index).map(({ Class }) => specsOfClass(Class));
  const { envFiles, name, source, directory: folder, secretsDirectory } = options;
  return {
    modules: readClassModules(directory),
    readsFiles: envFiles !== false,
    hasOwnSources: [name, source, folder, secretsDirectory, Array.isArray(envFiles), options.keyAlias].some(Boolean),
    isolated: [...index.environments.values()]
      .filter(({ key, Class }) => guardsOf(profileOf(key, index.environments), staticsOf(Class)).isolated)
      .map(({ key }) => key),
    declared: [...new Set(contracts.flatMap((specs) => [...specs.keys()]))],
    assertReadsFiles: () => void detectIdentity(options, discoverSources(options), index.environments),
    specsOf: (variable) => contracts.map((specs) => specs.get(variable)),
  };
}

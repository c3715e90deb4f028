import { findModule, shown, type Project } from '../../../project/locate';
import { importChains, importReader } from '../../syntax/static-imports';

/** The shortest way by which the index file comes to import itself, in words. What fails depends on where one enters it. */
export function importCycle({ root, directory }: Project, importsOf = importReader(root)): string | undefined {
  const index = findModule(directory, 'index');
  if (!index) return undefined;
  const [, chain] = [...importChains([index], importsOf)].find(([file]) => importsOf(file).files.includes(index)) ?? [];
  return (
    chain &&
    `These files import each other in a cycle: ${[...chain, index].map(shown).join(' -> ')}. ` +
      'A class must not import code that imports the index file. Move what the class needs to a file that does not.'
  );
}

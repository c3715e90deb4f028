import { attempt } from '../../core/base/thrown';
import { readTextFile } from '../../project/text-file';
import { walk } from '../../project/walk';
import { USES_PUBLIC_JSON } from '../public/html';

const SOURCE = /\.(?:[cm]?[jt]sx?|vue|svelte|astro)$|^package\.json$/;
/** Dependencies, and what a build has left. React Router's `.server` is the one hidden folder of sources. */
const SKIPPED = /^(?:node_modules|dist|build|out|\.(?!server$).*)$/;

/** What cannot be read is no reason to fail a build. */
function sourceTexts(root: string): string[] {
  return walk(root, { enters: ({ name }) => !SKIPPED.test(name), skipsUnreadable: true })
    .filter(({ name, isFile }) => isFile && SOURCE.test(name))
    .map(({ path }) => attempt(() => readTextFile(path)) ?? '');
}

/**
 * The warning for a build that had no HTML page, unless the project writes the element itself or has no settings for
 * one. It goes by the source, since a framework may build its server after its client, or in another process.
 */
export function unreachedWarning(root: string): string | undefined {
  const texts = sourceTexts(root);
  const wantsSettings = texts.some((text) => /\b(?:readP|p)ublicSettings\b/.test(text));
  if (!wantsSettings || texts.some((text) => USES_PUBLIC_JSON.test(text))) return undefined;
  return (
    'The public settings reach no page, so readPublicSettings() will throw: this build has no index.html, and no code calls publicScript(). ' +
    'Add the lines in node_modules/objectified-environments/docs/frameworks.md. If something else writes the page, pass { inBuild: false }.'
  );
}

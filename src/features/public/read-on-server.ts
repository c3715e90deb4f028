import { currentEnvironment, globals } from '../../core/instance/bound';
import { currentPage, ELEMENT_ID, parseFrozen, type PublicSettings } from '../browser/page';
import * as fromPage from '../browser/read-public-settings';
import { publicJson, type HasPublicSettings } from './public-json';

/** A test may have a page, with or without the settings. */
function readsPage(): boolean {
  const page = currentPage();
  return !!page && (!!page.getElementById(ELEMENT_ID) || !globals.objenv);
}

/** While a server renders, the bound environment's checked JSON. */
export function readPublicJson(): string {
  return readsPage() ? fromPage.readPublicJson() : publicJson(currentEnvironment<HasPublicSettings>());
}

/** While a server renders, the bound environment's checked settings. */
export function readPublicSettings<Instance>(): PublicSettings<Instance> {
  if (readsPage()) return fromPage.readPublicSettings<Instance>();
  return parseFrozen(readPublicJson()) as PublicSettings<Instance>;
}

import { currentPage, ELEMENT_ID, parseFrozen, type PublicSettings } from './page';

let settings: unknown;

/** What the server's `publicSettings()` gave, read once from the page and frozen. */
export function readPublicSettings<Instance>(): PublicSettings<Instance> {
  if (!settings) {
    const element = currentPage()?.getElementById(ELEMENT_ID);
    if (!element) {
      const message =
        'The page has no <script id="objenv">. Put one before your scripts, with publicScript(objenv) on the server, ' +
        'the Vite plugin, or "objenv public --html FILE".';
      // Not an ObjenvError, which would bring the main entry into the browser.
      throw Object.assign(new Error(message), { code: 'OBJENV_PUBLIC_SETTINGS' });
    }
    settings = parseFrozen(element.textContent);
  }
  return settings as PublicSettings<Instance>;
}

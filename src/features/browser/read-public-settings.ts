import { currentPage, ELEMENT_ID, parseFrozen, type PublicSettings } from './page';

let json: string | undefined;
let settings: unknown;

/** The text of the page's element, for a layout that renders that element in the browser too. */
export function readPublicJson(): string {
  json ??= currentPage()?.getElementById(ELEMENT_ID)?.textContent;
  if (json !== undefined) return json;
  const message =
    'The page has no <script id="objenv">. Put one before your scripts, with publicScript(objenv) on the server, ' +
    'the Vite plugin (in an index.html), or "objenv public --html FILE".';
  // This is a plain Error, because importing ObjenvError would pull the main entry into the browser's bundle.
  throw Object.assign(new Error(message), { code: 'OBJENV_PUBLIC_SETTINGS' });
}

/**
 * Returns what the server's `publicSettings()` gave. It is read once from the page, and frozen.
 * @throws Error if the page does not have the settings.
 */
export function readPublicSettings<Instance>(): PublicSettings<Instance> {
  return (settings ??= parseFrozen(readPublicJson())) as PublicSettings<Instance>;
}

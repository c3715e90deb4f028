// The server's version of "objectified-environments/browser". The export map picks it for every target but a browser.
export { readPublicJson, readPublicSettings } from './features/public/read-on-server';

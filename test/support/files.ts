import { mkdirSync, mkdtempSync, readFileSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';

export const CHECKOUT = join(__dirname, '../..');
const made = [];

export function write(root, files) {
  for (const [name, content] of Object.entries(files)) {
    const path = join(root, name);
    mkdirSync(name.endsWith('/') ? path : dirname(path), { recursive: true });
    if (!name.endsWith('/'))
      writeFileSync(
        path,
        typeof content === 'string' || ArrayBuffer.isView(content) ? content : `${JSON.stringify(content, null, 2)}\n`,
      );
  }
  return root;
}

/** A temporary folder with these files. A name that ends in a slash is a folder, and an object is written as JSON. */
export function folder(files = {}) {
  const root = realpathSync(mkdtempSync(join(tmpdir(), 'objenv-')));
  made.push(root);
  return write(root, files);
}

export function read(...path) {
  return readFileSync(join(...path), 'utf8');
}

export function removeFolders() {
  for (const root of made.splice(0)) rmSync(root, { recursive: true, force: true });
}

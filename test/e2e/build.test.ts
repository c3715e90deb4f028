import { cpSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { CHECKOUT, folder, read, write } from '../support/files';
import { node } from '../support/project';

test.each(['const PATTERN = /a/', 'class Secret {}', 'const TABLE = { a: 1 }'])(
  'the build fails if a deferred folder exports %s',
  (declaration) => {
    const root = folder();
    for (const name of ['src', 'scripts']) cpSync(join(CHECKOUT, name), join(root, name), { recursive: true });
    symlinkSync(join(CHECKOUT, 'node_modules'), join(root, 'node_modules'));
    const path = 'src/core/reporting/redact.ts';
    write(root, { [path]: `${read(root, path)}\nexport ${declaration};` });
    expect(node(root, ['scripts/build.mjs'])).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('cannot be deferred'),
    });
  },
);

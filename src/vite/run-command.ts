import { execFile } from 'node:child_process';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { ObjenvError } from '../errors/objenv-error';
import { PUBLIC_SETTINGS_ERROR } from '../public/plain-data';

/** Runs `objenv public`. In a process of its own, the classes and the files are always read afresh. */
export function runPublicCommand(root: string, flags: readonly string[]): Promise<string> {
  const manifest = createRequire(join(root, 'package.json')).resolve('objectified-environments/package.json');
  const parameters = [join(dirname(manifest), 'dist/cli.js'), 'public', ...flags];
  return new Promise((resolve, reject) => {
    execFile(process.execPath, parameters, { cwd: root, maxBuffer: Infinity }, (error, stdout, stderr) => {
      if (error) return reject(new ObjenvError(PUBLIC_SETTINGS_ERROR, stderr.trim() || error.message));
      if (stderr) process.emitWarning(stderr.trim(), 'ObjenvWarning');
      resolve(stdout.trim());
    });
  });
}

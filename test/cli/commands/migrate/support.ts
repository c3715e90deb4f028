import { mkdirSync, symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { CHECKOUT } from '../../../support/files';
import { node, objenv, project, succeeded } from '../../../support/project';

/** A project that has dotenv installed too, and other packages by their name there and their name here. */
export function oldApp(files, packages = {}) {
  const root = project(files);
  for (const [name, installed] of Object.entries({ dotenv: 'dotenv', ...packages })) {
    mkdirSync(dirname(join(root, 'node_modules', name)), { recursive: true });
    symlinkSync(join(CHECKOUT, 'node_modules', installed), join(root, 'node_modules', name));
  }
  return root;
}

export const LIBRARIES = { zod: 'zod', joi: 'joi', envalid: 'envalid', '@t3-oss/env-core': '@t3-oss/env-core' };

/** Migrates a project, and returns the report. */
export function migrate(root, ...flags) {
  return JSON.parse(succeeded(objenv(root, ['migrate', '--write', '--allow-dirty', '--json', ...flags])));
}

export function run(root, file, env = {}) {
  return succeeded(node(root, [file].flat(), { env: { DOTENV_CONFIG_QUIET: 'true', ...env } }));
}

/** Migrates, and expects the file to print what it printed with each set of variables. */
export function migrateAlike(root, file, environments = [{}]) {
  const outputs = () => environments.map((env) => run(root, file, env));
  const before = outputs();
  const report = migrate(root);
  expect(outputs()).toEqual(before);
  return { ...report, outputs: before };
}

export const reasons = ({ left }) =>
  left.map(({ file, name, reason }) => [file, name, reason].filter(Boolean).join(' '));
export const movedNames = ({ variables }) => variables.map(({ name }) => name);

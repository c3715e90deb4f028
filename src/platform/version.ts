import { ObjenvError } from '../util/errors';

declare const PACKAGE_VERSION: string;

/** The build fills this in from package.json. */
export const VERSION = PACKAGE_VERSION;

/** Copies of the package share their state as it is, so they must all have one version. */
export function versionError(other: unknown): ObjenvError {
  const theirs = /^\d[\w.+-]*$/.test(String(other)) ? String(other) : 'another version';
  return new ObjenvError(
    'OBJENV_VERSIONS',
    `objectified-environments ${VERSION} has met ${theirs} of itself. Install just one version: "npm ls objectified-environments" shows what needs each.`,
  );
}

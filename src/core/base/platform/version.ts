import { ObjenvError } from '../errors';

/** The version in package.json. A test keeps the two equal. */
export const VERSION = '0.2.0';

/** Copies of the package share their state as it is, so they must all have one version. */
export function versionError(other: unknown): ObjenvError {
  const theirs = /^\d[\w.+-]*$/.test(String(other)) ? String(other) : 'another version';
  return new ObjenvError(
    'OBJENV_VERSIONS',
    `objectified-environments ${VERSION} has met ${theirs} of itself. Install just one version: "npm ls objectified-environments" shows what needs each.`,
  );
}

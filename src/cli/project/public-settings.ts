import { PUBLIC_SETTINGS_ERROR, publicJson, type HasPublicSettings } from '../../public/public-json';
import { knownSecrets } from '../../reporting/secret-values';
import { maskThrown } from '../../reporting/redact';
import { ObjenvError } from '../../util/errors';
import { codeOf, isOwnError, messageOf } from '../../util/thrown';
import type { ClassResolution } from './plan-app';

/** The checked JSON. Whatever the app's own code throws on the way is masked. */
export function checkedPublicJson(instance: object, resolution: ClassResolution): string {
  try {
    return publicJson(instance as HasPublicSettings);
  } catch (error) {
    if (codeOf(error) === PUBLIC_SETTINGS_ERROR) throw error;
    if (isOwnError(error)) throw new ObjenvError(PUBLIC_SETTINGS_ERROR, messageOf(error));
    const message = messageOf(maskThrown(error, knownSecrets(resolution)));
    throw new ObjenvError(PUBLIC_SETTINGS_ERROR, `publicSettings() threw: ${message}`);
  }
}

import { ObjenvError } from '../../core/base/errors';
import { codeOf, isOwnError, messageOf } from '../../core/base/thrown';
import { maskThrown } from '../../core/reporting/redact';
import { knownSecrets } from '../../core/reporting/secret-values';
import { PUBLIC_SETTINGS_ERROR, publicJson, type HasPublicSettings } from '../../features/public/public-json';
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

import { ObjenvError } from '../../errors/objenv-error';
import { codeOf, isOwnError, messageOf } from '../../errors/thrown';
import { PUBLIC_SETTINGS_ERROR } from '../../public/plain-data';
import { publicJson, type HasPublicSettings } from '../../public/public-json';
import { maskThrown } from '../../secrets/mask-thrown';
import { knownSecrets } from '../../variables/held-values';
import type { Target } from './target';

/** The checked JSON. Whatever the app's own code throws on the way is masked. */
export function checkedPublicJson(instance: object, { evaluation }: Target): string {
  try {
    return publicJson(instance as HasPublicSettings);
  } catch (error) {
    if (codeOf(error) === PUBLIC_SETTINGS_ERROR) throw error;
    if (isOwnError(error)) throw new ObjenvError(PUBLIC_SETTINGS_ERROR, messageOf(error));
    const message = messageOf(maskThrown(error, knownSecrets(evaluation)));
    throw new ObjenvError(PUBLIC_SETTINGS_ERROR, `publicSettings() threw: ${message}`);
  }
}

import { Environment, v } from 'objectified-environments';
import { readPublicSettings } from 'objectified-environments/browser';
import { publicScript } from 'objectified-environments/public';
import 'objectified-environments/server-only';
import { loadEnvironment, type SecretStore } from 'objectified-environments/stores';
import { exactly } from './exactly.mjs';

export class Shop extends Environment.withVariables({
  PORT: v.port({ pipe: true }),
  LIMIT: v.bytes().default('1mb'),
  MAPS_KEY: v.string().public().optional(),
}) {
  static secretStores(): SecretStore[] {
    return [{ name: 'own', load: async ({ names }) => ({ [names[0] ?? '']: undefined }) }];
  }
  publicSettings() {
    return { limit: this.vars.LIMIT, mapsKey: this.vars.MAPS_KEY };
  }
}

const shop = await loadEnvironment({ environments: { Shop } }, { timeout: 1, name: 'shop' });
exactly<number | string>()(shop.vars.PORT);
exactly<string>()(publicScript(shop));
exactly<number>()(readPublicSettings<Shop>().limit);
exactly<string | undefined>()(readPublicSettings<Shop>().mapsKey);
// @ts-expect-error It is not among the public settings.
exactly<unknown>()(readPublicSettings<Shop>().PORT);
// @ts-expect-error It has no publicSettings().
publicScript(new Environment());

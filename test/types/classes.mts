import { bindEnvironment, createEnvironment, currentEnvironment, Environment, v } from 'objectified-environments';
import { variable } from 'objectified-environments/decorators';
import { discoverEnvironments } from 'objectified-environments/node';
import {
  followProcessEnv,
  overrideSettings,
  overrideVariables,
  withEnvironment,
} from 'objectified-environments/testing';
import { exactly } from './exactly.mjs';

export abstract class App extends Environment.withVariables({
  PORT: v.port(),
  MODE: v.oneOf('a', 'b'),
  TLS: v.boolean(),
  DSN: v.string(),
}) {
  field = this.vars.PORT;
  abstract region(): string;
  port() {
    return this.vars.PORT;
  }
  all() {
    return this.vars;
  }
  bucket(): string {
    return this.mustImplement();
  }
  early() {
    // @ts-expect-error Declared only further down.
    return this.vars.HOSTS;
  }
}

export abstract class Deployed extends App.withVariables({
  HOSTS: v.array(),
  TLS: v.forbidden(),
  DSN: v.string().optional(),
}) {
  replaced() {
    exactly<undefined>()(this.vars.TLS);
    exactly<string | undefined>()(this.vars.DSN);
  }
}

export class Production extends Deployed.withVariables({ PORT: v.string() }) {
  region() {
    exactly<string>()(this.vars.PORT);
    exactly<string[]>()(this.vars.HOSTS);
    exactly<'a' | 'b'>()(this.vars.MODE);
    return this.context.name;
  }
}

export class Development extends App {
  @variable('WORKERS', v.integer()) workers!: number;
  // @ts-expect-error The field cannot hold the variable's type.
  @variable('NAME', v.string()) name!: number;
  region() {
    return 'here';
  }
}

// @ts-expect-error Abstract members survive withVariables().
export class Incomplete extends Deployed {}

export const bound: App = bindEnvironment({ environments: { Production, Development } });
declare global {
  var objenv: App;
}

exactly<number>()(currentEnvironment().field);
exactly<number>()(createEnvironment({ environments: { Development } }).all().PORT);
exactly<App>()(bindEnvironment(await discoverEnvironments('.')));
exactly<Promise<number>>()(withEnvironment(bound, async () => 1));
using _override = overrideSettings({ port: () => 1 });
using _variables = overrideVariables({ PORT: '80', HOSTS: undefined });
using _following = followProcessEnv();
// @ts-expect-error Variables are given as text.
overrideVariables({ PORT: 80 });

exactly<number>()(bound.vars.PORT);
// @ts-expect-error App code asks for a setting, not for the environment's name.
exactly<string>()(bound.context.name);
// @ts-expect-error A shared parent cannot be registered.
bindEnvironment({ environments: { Deployed } });
// @ts-expect-error No such setting.
overrideSettings({ prot: () => 1 });
// @ts-expect-error The wrong type.
overrideSettings({ port: () => '1' });

// A redeclaration that conflicts with the inherited type leaves the other variables readable.
exactly<string[]>()(new Production().vars.HOSTS);
exactly<string>()(new Production().vars.DSN);
// @ts-expect-error It is no declaration.
App.withVariables({ PORT: 3000 });

export function withRegion<Base extends typeof Environment>(Parent: Base) {
  return Parent.withVariables({ REGION: v.string() });
}
exactly<string>()(new (withRegion(Development))().vars.REGION);

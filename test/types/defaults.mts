import { bindEnvironment, Environment, v, type StandardSchema } from 'objectified-environments';
import { exactly } from './exactly.mjs';

declare const level: StandardSchema<'info' | 'debug' | undefined>;

export abstract class Database extends Environment.withVariables({ DB: v.url(), WAIT: v.duration() }) {
  abstract region(): string;
}

export abstract class App extends Environment.including(Database).withVariables({
  POOL: v.integer().min(1).default(5),
  CACHE: v.url().optional(),
  TTL: v.duration().default('1m'),
  SECONDS: v.duration().transform((ms) => ({ seconds: ms / 1000 })),
  MODE: v.oneOf('a', 'b'),
  LEVEL: level,
  NEVER: v.forbidden(),
}) {
  static deployed = true;
}

export class Production extends App.withDefaults({ POOL: 50, TTL: '1h', WAIT: '2s', DB: 'x://db', LEVEL: 'info' })
  .withRules({ Typed: ({ LEVEL }) => LEVEL.length > 0 })
  .withVariables({ REGION: v.string(), TTL: v.integer() })
  .withDefaults({ CACHE: 'redis://cache', SECONDS: { seconds: 1 }, REGION: 'us', MODE: 'b', WAIT: '3s' }) {
  region() {
    exactly<string>()(this.vars.CACHE);
    exactly<number>()(this.vars.WAIT);
    exactly<'a' | 'b'>()(this.vars.MODE);
    exactly<'info' | 'debug'>()(this.vars.LEVEL);
    exactly<{ seconds: number }>()(this.vars.SECONDS);
    return this.vars.REGION;
  }
}

export class ProductionEu extends Production.withDefaults({ REGION: 'eu' }) {
  static variant = 'eu';
}

export const bound: App = bindEnvironment({ environments: { Production, ProductionEu } });
exactly<string | undefined>()(bound.vars.CACHE);
exactly<boolean>()(ProductionEu.deployed);
export abstract class Part extends Database.withDefaults({ WAIT: 1000 }) {}
Environment.including(Part).withDefaults({ WAIT: '1h' });

// @ts-expect-error Abstract members survive withDefaults().
export class Incomplete extends App.withDefaults({}) {}
// @ts-expect-error The name is not declared.
App.withDefaults({ POOL_SIZE: 1 });
// @ts-expect-error Nor beside one that is.
App.withDefaults({ POOL: 1, POOL_SIZE: 1 });
// @ts-expect-error Only a size or a duration takes a string.
App.withDefaults({ POOL: '50' });
// @ts-expect-error A redeclaration decides what a default may be.
Production.withDefaults({ TTL: '1h' });
// @ts-expect-error The default comes after the transform.
App.withDefaults({ SECONDS: '1h' });
// @ts-expect-error It is none of the choices.
App.withDefaults({ MODE: 'c' });
// @ts-expect-error A default is a value.
App.withDefaults({ CACHE: undefined });
// @ts-expect-error A forbidden variable has none.
App.withDefaults({ NEVER: 'x' });

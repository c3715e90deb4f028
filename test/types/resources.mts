import { checkResources, closeResources, defineResources, Environment, v } from 'objectified-environments';
import { exactly } from './exactly.mjs';

interface Pool {
  end(): Promise<void>;
}
declare function connect(url: string): Pool;

export abstract class Database extends Environment.withVariables({ DB: v.url() }) {
  static {
    defineResources(this, {
      db: (pool) => exactly<Pool>()(pool),
      cache: (client) => exactly<{ quit: () => number }>()(client),
      queue: (queue) => exactly<Pool>()(queue),
      guard: true,
    });
    defineResources(this, { cache: { close: true, check: (client) => exactly<{ quit: () => number }>()(client) } });
    // @ts-expect-error The check gets the result.
    defineResources(this, { db: { check: (text: string) => text } });
    // @ts-expect-error There is no such method.
    defineResources(this, { bd: true });
    // @ts-expect-error It has a parameter.
    defineResources(this, { shard: true });
    // @ts-expect-error It is a getter.
    defineResources(this, { size: true });
    // @ts-expect-error It is not a setting.
    defineResources(this, { '~latest': true });
    // @ts-expect-error The closer gets the result.
    defineResources(this, { db: (text: string) => text });
    // @ts-expect-error A closer is a function or true.
    defineResources(this, { db: false });
  }

  db() {
    return connect(this.vars.DB);
  }
  async cache() {
    return { quit: () => 1 };
  }
  abstract queue(): Promise<Pool>;
  guard(): Pool {
    return this.mustImplement();
  }
  shard(index: number) {
    return connect(`${index}`);
  }
  get size() {
    return 1;
  }
}

export class Production extends Environment.including(Database).withDefaults({ DB: 'x://db' }) {
  static {
    defineResources(this, { db: (pool) => exactly<boolean>()(pool.isTraced), cache: true });
  }

  override db() {
    return { ...super.db(), isTraced: true };
  }
  async queue() {
    return this.db();
  }
}

// @ts-expect-error The class is no Environment.
defineResources(class {}, {});

declare function afterEach(hook: (done: () => void) => Promise<void>): void;
afterEach(closeResources);
exactly<Promise<void>>()(closeResources(new Production()));
exactly<Promise<void>>()(closeResources(new Production(), { only: ['db', 'queue'], timeout: 1 }));
// @ts-expect-error There is no such method.
void closeResources(new Production(), { only: ['bd'] });
exactly<Promise<void>>()(checkResources(new Production(), { timeout: 1 }));

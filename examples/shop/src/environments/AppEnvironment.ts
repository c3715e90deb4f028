import { defineResources, Environment, v } from 'objectified-environments';
import { FakeMailer, type Mailer } from '../mailers';

export abstract class AppEnvironment extends Environment.withVariables({
  PORT: v.port().default(3000),
  DATABASE_URL: v
    .url({ protocols: ['postgres'] })
    .secret()
    .describe('Ask the platform team for one.')
    .example('postgres://localhost/shop'),
  CACHE_TTL: v.duration().default('5m').describe('How long a product page is cached.'),
}) {
  static {
    // Each instance builds its mailer once, also where an environment overrides the method.
    defineResources(this, { mailer: true });
  }

  port(): number {
    return this.vars.PORT;
  }

  databaseUrl(): string {
    return this.vars.DATABASE_URL;
  }

  cacheSeconds(): number {
    return this.vars.CACHE_TTL / 1000;
  }

  remoteTimeoutSeconds(): number {
    return 5;
  }

  mailer(): Mailer {
    return new FakeMailer();
  }

  uploadBucket(): string {
    return this.mustImplement();
  }
}

import { LocalEnvironment } from './LocalEnvironment';

export class Test extends LocalEnvironment.withRules({
  'Tests use a database on this machine': ({ DATABASE_URL }) => new URL(DATABASE_URL).hostname === 'localhost',
}) {
  static isolated = true;

  override remoteTimeoutSeconds(): number {
    return 1;
  }
}

import { LocalEnvironment } from './LocalEnvironment';

export class Test extends LocalEnvironment {
  static isolated = true;

  override remoteTimeoutSeconds(): number {
    return 1;
  }
}

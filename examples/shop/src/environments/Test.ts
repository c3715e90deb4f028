import { LocalEnvironment } from './LocalEnvironment';

export class Test extends LocalEnvironment {
  override remoteTimeoutSeconds(): number {
    return 1;
  }
}

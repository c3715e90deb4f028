import { Development } from '../Development';

export class AcidBurnDevelopment extends Development {
  // Long enough to sit at a breakpoint.
  override remoteTimeoutSeconds(): number {
    return 60;
  }
}

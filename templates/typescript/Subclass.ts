import { __Parent__ } from './__Parent__.js';

// __comment__
export class __Class__ extends __Parent__ {
  // Override what differs from __Parent__, such as:
  // override remoteTimeoutSeconds(): number {
  //   return 60;
  // }
}

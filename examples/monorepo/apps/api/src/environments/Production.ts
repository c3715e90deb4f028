import { AppEnvironment } from './AppEnvironment.js';

export class Production extends AppEnvironment {
  static deployed = true;

  override poolSize(): number {
    return super.poolSize() * 4;
  }

  override sendsRealMail(): boolean {
    return true;
  }
}

import { ProductionEnvironment } from './ProductionEnvironment';

export class Production extends ProductionEnvironment {
  override sendsRealMail(): boolean {
    return true;
  }
}

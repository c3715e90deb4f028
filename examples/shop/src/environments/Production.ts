import { v } from 'objectified-environments';
import { HttpMailer, type Mailer } from '../mailers';
import { ProductionEnvironment } from './ProductionEnvironment';

export class Production extends ProductionEnvironment.withVariables({
  MAIL_URL: v.url().default('https://mail.example/send'),
}) {
  override mailer(): Mailer {
    return new HttpMailer(this.vars.MAIL_URL);
  }
}

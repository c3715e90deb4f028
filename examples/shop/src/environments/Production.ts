import { v, type Deployments } from 'objectified-environments';
import { HttpMailer, type Mailer } from '../mailers';
import { ProductionEnvironment } from './ProductionEnvironment';

export class Production extends ProductionEnvironment.withVariables({
  MAIL_URL: v.url().default('https://mail.example/send'),
}) {
  // The chart's values are read by path, so this needs no Helm. { run: 'helm template …' } would read the whole chart.
  static deployments = {
    web: {
      from: ['Dockerfile', 'chart/values.yaml#env', 'chart/production.yaml#env'],
      setElsewhere: ['DATABASE_URL'],
    },
  } satisfies Deployments;

  override mailer(): Mailer {
    return new HttpMailer(this.vars.MAIL_URL);
  }
}

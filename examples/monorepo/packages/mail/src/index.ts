import { currentEnvironment, Environment, v } from 'objectified-environments';

export abstract class MailSettings extends Environment.withVariables({
  MAIL_FROM: v.email().default('shop@shop.example'),
}) {
  // A guard: each app must say.
  sendsRealMail(): boolean {
    return this.mustImplement();
  }

  sender(): string {
    return `${this.senderName()} <${this.vars.MAIL_FROM}>`;
  }

  protected senderName(): string {
    return 'Shop';
  }
}

export function describeMail(): string {
  const settings = currentEnvironment(MailSettings);
  return `${settings.sendsRealMail() ? 'real' : 'no'} mail from ${settings.sender()}`;
}

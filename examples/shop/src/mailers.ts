export interface Mailer {
  send(to: string, text: string): Promise<void>;
}

/** Keeps the mail, for a developer or a test to read. */
export class FakeMailer implements Mailer {
  readonly outbox: { to: string; text: string }[] = [];

  async send(to: string, text: string): Promise<void> {
    this.outbox.push({ to, text });
  }
}

/** Sends the mail through a mail service's HTTP API. */
export class HttpMailer implements Mailer {
  readonly #url: string;

  constructor(url: string) {
    this.#url = url;
  }

  async send(to: string, text: string): Promise<void> {
    const response = await fetch(this.#url, { method: 'POST', body: JSON.stringify({ to, text }) });
    if (!response.ok) throw new Error(`The mail service answered ${response.status}.`);
  }
}

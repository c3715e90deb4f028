import { createInterface } from 'node:readline';
import { Writable } from 'node:stream';

export interface Prompter {
  /** Resolves to nothing after Ctrl-C or Ctrl-D. */
  ask(question: string, isSecret: boolean): Promise<string | undefined>;
  close(): void;
}

export function createPrompter(): Prompter {
  // Between questions too, since what is typed ahead may be a secret.
  let isMuted = true;
  const output = new Writable({
    write(chunk: Buffer, _, done) {
      if (!isMuted) process.stdout.write(chunk);
      done();
    },
  });
  // No history, or the up arrow would bring a secret back.
  const reader = createInterface({
    input: process.stdin,
    output: Object.assign(output, { columns: process.stdout.columns }),
    terminal: true,
    historySize: 0,
  });
  const lines = reader[Symbol.asyncIterator]();
  let isClosed = false;
  reader
    .on('SIGINT', () => reader.close())
    .on('close', () => (isClosed = true))
    .on('line', () => (isMuted = true));
  const nextLine = async (): Promise<string | undefined> => (await lines.next()).value as string | undefined;

  return {
    close: () => reader.close(),
    async ask(question, isSecret) {
      isMuted = isSecret;
      if (isSecret) process.stdout.write(question);
      reader.setPrompt(question);
      if (!isClosed) reader.prompt(true);
      let answer = await nextLine();
      // A pasted key or certificate is one answer, not one for each of its lines.
      while (answer?.startsWith('-----BEGIN') && !/-----END [^\n]*-----/.test(answer)) {
        const more = await nextLine();
        answer = more === undefined ? undefined : `${answer}\n${more}`;
      }
      if (isSecret || answer === undefined) process.stdout.write('\n');
      return answer;
    },
  };
}

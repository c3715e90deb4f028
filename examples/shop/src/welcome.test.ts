import assert from 'node:assert/strict';
import { test } from 'node:test';
import { objenv } from './environments';
import { FakeMailer } from './mailers';
import { welcome } from './welcome';

test('a new customer gets a mail', async () => {
  await welcome('sam@shop.example');
  const mailer = objenv.mailer();
  assert(mailer instanceof FakeMailer);
  assert.deepEqual(mailer.outbox, [{ to: 'sam@shop.example', text: 'Welcome to the shop.' }]);
});

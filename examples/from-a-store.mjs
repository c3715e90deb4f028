// Production starts with its secret in Vault. A few lines on loopback play Vault, so there is nothing to set up.
import { once } from 'node:events';
import { createServer } from 'node:http';
import { Environment, v } from 'objectified-environments';
import { loadEnvironment, vault } from 'objectified-environments/stores';

const standIn = createServer((_request, response) => {
  response.end(JSON.stringify({ data: { data: { STRIPE_KEY: 'sk_7Qe2Lw9' } } }));
});
await once(standIn.listen(0, '127.0.0.1'), 'listening');
const address = `http://127.0.0.1:${standIn.address().port}`;

class Production extends Environment.withVariables({
  STRIPE_KEY: v.string().secret(),
  PORT: v.port().default(3000),
}) {
  static secretStores({ name }) {
    return [vault({ address, token: 'made-up', path: `shop/${name}` })];
  }
}

try {
  // An empty source keeps this machine's variables out of the demo.
  const objenv = await loadEnvironment({ environments: { Production } }, { name: 'production', source: {} });
  console.log('\nproduction, from a store\n');
  console.log(objenv.vars, `holds a key of ${objenv.vars.STRIPE_KEY.length} characters`);
} finally {
  standIn.close();
}

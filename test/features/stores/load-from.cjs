// Loads from several places through one adapter, prints what came of each, and must then end by itself.
const { inspect } = require('node:util');
const { Environment, v } = require('objectified-environments');
const stores = require('objectified-environments/stores');
const { adaptersOf } = require('./stand-ins/clients.cjs');

const { adapter, names, places } = JSON.parse(process.argv[2]);
const Declared = Environment.withVariables(Object.fromEntries(names.map((name) => [name, v.string().optional()])));

async function load({ url, place, timeout }) {
  const store = adaptersOf(stores)[adapter](url, place);
  class Development extends Declared {
    static secretStores = () => [store];
  }
  try {
    return {
      values: { ...(await stores.loadEnvironment({ environments: { Development } }, { source: {}, timeout })).vars },
    };
  } catch (error) {
    const isOurs = error instanceof stores.SecretStoreError && error.store === store.name;
    return { message: isOurs && error.message, exposed: inspect(error, { showHidden: true, depth: null }) };
  }
}

Promise.all(places.map(load)).then((results) => console.log(JSON.stringify(results)));

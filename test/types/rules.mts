import { bindEnvironment, Environment, v, type Context } from 'objectified-environments';
import { exactly } from './exactly.mjs';

export abstract class Database extends Environment.withVariables({ DB: v.url() }).withRules({
  'The database uses TLS': ({ DB }) => DB.includes('sslmode'),
}) {
  abstract region(): string;
  poolSize(): number {
    return 5;
  }
}

export abstract class App extends Environment.withRules({ 'It has no variables yet': () => true })
  .including(Database)
  .withVariables({ PORT: v.port() })
  .withRules({
    'Each variable has its type': (vars, context) => {
      exactly<number>()(vars.PORT);
      exactly<string>()(vars.DB);
      exactly<Context>()(context);
      // @ts-expect-error It is declared only further down the chain.
      return vars.KEY === '';
    },
  })
  .withVariables({ KEY: v.string() }) {
  static strict = true;
  all() {
    return this.vars.KEY + this.vars.DB + this.poolSize();
  }
}

export class Production extends App.withVariables({ KEY: v.string().optional(), PORT: v.string() }).withRules({
  'A redeclared variable has its new type': ({ KEY, PORT }) => {
    exactly<string | undefined>()(KEY);
    exactly<string>()(PORT);
    return true;
  },
}) {
  region() {
    return this.context.name;
  }
}

exactly<boolean>()(Production.strict);
export const bound: App = bindEnvironment({ environments: { Production } });

// @ts-expect-error Abstract members survive withRules().
export class Incomplete extends App.withRules({}) {}
// @ts-expect-error A rule cannot be async.
App.withRules({ Later: async () => true });
// @ts-expect-error A rule gives a boolean.
App.withRules({ Truthy: ({ KEY }) => KEY });
// @ts-expect-error The variables are read-only.
App.withRules({ Assigns: (vars) => !(vars.PORT = 1) });

import { CHECKOUT, removeFolders } from './files';

const variables = { ...process.env };

afterEach(() => {
  process.chdir(CHECKOUT);
  for (const name of Object.keys(process.env)) delete process.env[name];
  Object.assign(process.env, variables);
  delete globalThis.objenv;
  delete Object.values(globalThis[Symbol.for('objenv.shared')] ?? {})[0]?.secrets;
  jest.restoreAllMocks();
});

afterAll(removeFolders);

// The fixtures only report what they see. What they should see is here, the same for every toolchain.
import assert from 'node:assert/strict';

export const ACID_BURN = { APP_ENV: 'development', OBJENV_USER: 'acid.burn' };
export const BAD_PORT = /Production has 1 variable to fix\.\s+Invalid\s+PORT: expected a port/;

export function reportIn(output) {
  const json = /REPORT (\{.*\})/.exec(output)?.[1];
  assert(json, `There is no report in:\n${output}`);
  return JSON.parse(json);
}

export function reportOf({ status, output }) {
  assert(status === 0, `The app ended with ${status}:\n${output}`);
  return reportIn(output);
}

export function expectCore({ guards, invalid, json, parsed, resources }) {
  for (const [kind, member] of Object.entries({ method: 'uploadBucket', getter: 'region', async: 'signingKey' })) {
    assert.match(guards[kind], new RegExp(`^NotImplementedError: Unfinished does not implement ${member}\\.`));
  }
  assert.deepEqual(invalid, {
    isInstance: true,
    code: 'OBJENV_INVALID_VARIABLES',
    subject: 'Unfinished',
    issues: ['PORT invalid', 'API_TOKEN missing'],
  });
  assert.deepEqual(json, { vars: { PORT: 8123, API_TOKEN: '[secret]' }, environment: { header: 'Bearer [secret]' } });
  assert.deepEqual(parsed, { NAME: 'café', GREETING: 'hello café' });
  assert.deepEqual(resources, { isKept: true, closed: ['client', 'pool'], isRebuilt: true });
}

function expectMaskedLogs(output) {
  assert.doesNotMatch(output, /hunter2/);
  assert.match(output, /logged vars \{\s+PORT: 8123,\s+API_TOKEN: ['"]\[secret\]['"],?\s+\}/);
  assert.match(output, /logged environment Unfinished \{\s+header: ['"]Bearer \[secret\]['"],?\s+\}/);
}

const ENTRIES = {
  cascade: {
    FROM_BASE: 'base',
    FROM_NAMED: 'named',
    FROM_LOCAL: 'local',
    FROM_NAMED_LOCAL: 'named-local',
    FROM_PROCESS: 'process',
  },
  testing: { overridden: 1, restored: 60, inside: 'uploads-staging', after: 'uploads-local' },
  decorators: { workers: 4, calls: [1, 1] },
  stored: { json: '{"api":"https://api.example","wait":1000}', api: 'https://api.example' },
  seal: { read: 'OBJENV_SEALED', allowed: 'acid.burn', library: 'process', unsealed: 'process' },
};
const DISCOVERED = {
  environments: ['Development', 'Production', 'Staging', 'Test'],
  users: ['AcidBurnDevelopment'],
  timeout: 60,
};

/** Starts the fixture app four ways. `start` takes the process's variables. */
export async function expectApp(start, { discovers = true } = {}) {
  const [mine, staging, production, refused] = await Promise.all([
    start({ ...ACID_BURN, FROM_PROCESS: 'process', FULL_REPORT: '1' }),
    start({ APP_ENV: 'staging', OBJENV_USER: 'acid.burn' }),
    start({ NODE_ENV: 'production' }),
    start({ NODE_ENV: 'production', PORT: 'eighty' }),
  ]);
  const { settings, core, discovered, ...entries } = reportOf(mine);
  assert.deepEqual(settings, { port: 4001, timeout: 60, bucket: 'uploads-local' });
  assert.deepEqual(reportOf(staging).settings, { port: 4002, timeout: 5, bucket: 'uploads-staging' });
  assert.deepEqual(reportOf(production).settings, { port: 4003, timeout: 5, bucket: 'uploads-production' });
  assert.notEqual(refused.status, 0);
  assert.match(refused.output, BAD_PORT);
  expectCore(core);
  expectMaskedLogs(mine.output);
  assert.deepEqual(entries, ENTRIES);
  if (discovers) assert.deepEqual(discovered, DISCOVERED);
}

/** For the decorated fixture, in either dialect. */
export function expectDecorated(result) {
  assert.deepEqual(reportOf(result), { workers: 4, calls: [1, 1], overridden: 9, restored: 1 });
}

import fc from 'fast-check';
import { nodeInBackground, project } from '../../support/project';

// A is an exported secret from a store, B an optional exported value from a file, and C is not exported.
const APP = `const fs = require('fs');
  const { Environment, v } = require('objectified-environments');
  const { loadEnvironment, reloadVariables } = require('objectified-environments/stores');
  const { overrideVariables } = require('objectified-environments/testing');
  const { redactSecrets } = require('objectified-environments/node');
  let throws = false;
  class Development extends Environment.withVariables({
    A: v.string().secret().exported(), B: v.port().optional().exported(), C: v.string(),
  }) {
    static secretStores = () => [{ name: 'store', load: async () => JSON.parse(fs.readFileSync('store.json')) }];
    made = throws && assert.fail();
  }
  const load = () => loadEnvironment({ environments: { Development } });
  const state = () => ({ vars: { ...objenv.vars }, env: { A: process.env.A, B: process.env.B, C: process.env.C } });

  async function child() {
    await load();
    const atStart = state();
    await reloadVariables().catch(() => {});
    console.log(JSON.stringify([atStart, state()]));
  }

  async function parent(steps) {
    const [seen, overrides] = [[], []];
    for (const [index, { kind, B }] of steps.entries()) {
      fs.writeFileSync('store.json', JSON.stringify({ A: 'stored-' + index + '-', C: 'c' + index }));
      fs.writeFileSync('.env', B ? 'B=' + B : '');
      throws = kind === 'failed bind';
      let spawned;
      if (kind.endsWith('bind')) await load().then(() => overrides.splice(0), () => {});
      if (kind === 'reload') await reloadVariables().catch(() => {});
      if (kind === 'override') overrides.push(overrideVariables({ A: 'given-' + index + '-' }));
      if (kind === 'restore') overrides.shift()?.restore();
      if (kind === 'child') spawned = require('child_process').spawnSync(process.execPath, [__filename]).stdout;
      const masked = steps.flatMap((_, at) => ['stored-' + at + '-', 'given-' + at + '-']).filter((text) => redactSecrets(text) !== text);
      seen.push({ ...state(), masked: masked.sort(), child: spawned && JSON.parse(spawned.length ? spawned : 'null') });
    }
    console.log(JSON.stringify(seen));
  }
  process.argv[2] ? parent(JSON.parse(process.argv[2])) : child();`;

/** What each step should leave. The sources change before every step, and a B of "bad" is not valid. */
function model(steps) {
  const stateOf = ({ A, B, C }, overridden = A) => ({ vars: { A: overridden, B: B && Number(B), C }, env: { A, B } });
  const masked = new Set();
  let loaded, overrides;
  return steps.map(({ kind, B }, index) => {
    const sources = { A: `stored-${index}-`, B, C: `c${index}` };
    if ((kind === 'bind' || kind === 'reload') && B !== 'bad') masked.add((loaded = sources).A);
    if (kind === 'bind' && B !== 'bad') overrides = [];
    if (kind === 'override') overrides.push(`given-${index}-`);
    if (kind === 'restore') overrides.shift();
    // A child starts with what its parent has exported, and its first reload looks that up again.
    const atStart = { ...sources, A: loaded.A, B: loaded.B ?? B };
    const reloaded = B === 'bad' ? atStart : { ...sources, B: B ?? loaded.B };
    const child = atStart.B === 'bad' ? null : [stateOf(atStart), stateOf(reloaded)];
    const all = [...masked, ...overrides.slice(-1)].sort();
    return { ...stateOf(loaded, overrides.at(-1)), masked: all, child: kind === 'child' ? child : undefined };
  });
}

test('vars, process.env, masking and a child agree with a model after each step', async () => {
  const step = fc.record({
    kind: fc.constantFrom('bind', 'failed bind', 'reload', 'override', 'restore', 'child'),
    B: fc.constantFrom('1', '2', '3', undefined, 'bad'),
  });
  const draws = fc.sample(fc.array(step, { minLength: 20, maxLength: 20 }), {
    seed: 37,
    numRuns: Number(process.env.DRAWS ?? 12),
  });
  for (const drawn of draws) {
    const steps = [{ kind: 'bind', B: '1' }, ...drawn];
    const { stdout, stderr } = await nodeInBackground(project({ 'main.js': APP }), ['main.js', JSON.stringify(steps)]);
    expect({ steps, stderr, seen: JSON.parse(stdout) }).toEqual({ steps, stderr: '', seen: model(steps) });
  }
}, 600_000);

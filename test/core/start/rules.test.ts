import { bindEnvironment, createEnvironment, Environment, v } from 'objectified-environments';
import { reloadVariables } from 'objectified-environments/stores';
import { overrideVariables } from 'objectified-environments/testing';
import { exposed, thrownBy } from '../../support/errors';
import { folder } from '../../support/files';

const App = Environment.withVariables({
  ACCESS: v.string().secret(),
  REFRESH: v.string().secret(),
  POOL: v.integer().default(5),
  QUEUE: v.url().group('worker'),
  NOTE: v.string().optional(),
});
const DIFFER = { 'The two secrets differ': ({ ACCESS, REFRESH }) => ACCESS !== REFRESH };
const SAME = { ACCESS: 'Zq8vN2mR7tLp', REFRESH: 'Zq8vN2mR7tLp' };
const GOOD = { ...SAME, REFRESH: '4WxKb3Yc9Hd6' };

const start = (Development, source, options = {}) =>
  createEnvironment({ environments: { Development } }, { source, ...options });
const issuesOf = (...given) => thrownBy(() => start(...given)).issues.map(({ name, kind }) => `${name} ${kind}`);

test('a rule that holds changes nothing', () => {
  expect(start(App.withRules(DIFFER), GOOD).vars.ACCESS).toBe(GOOD.ACCESS);
});

test('a broken rule is in the one report, with the origins of what it read and no value', () => {
  const directory = folder({ '.env': `\nREFRESH=${SAME.REFRESH}\nPOOL=many` });
  const error = thrownBy(() => start(App.withRules(DIFFER), { ACCESS: SAME.ACCESS }, { directory }));
  expect(error.issues.map(({ name, kind }) => `${name} ${kind}`)).toEqual([
    'ACCESS invalid',
    'REFRESH invalid',
    'POOL invalid',
  ]);
  expect(error.issues[0].message).toBe(
    `ACCESS: breaks the rule "The two secrets differ".\nThe rule read ACCESS (the source option), REFRESH (${directory}/.env:2).`,
  );
  expect(exposed(error)).not.toContain('Zq8vN2mR');
});

test('a throw breaks a rule, and its message is dropped', () => {
  const rules = { 'It is a URL': ({ NOTE, POOL }) => POOL > 0 && !!new URL(NOTE) };
  const error = thrownBy(() => start(App.withRules(rules), { ...GOOD, NOTE: 'hunter2' }));
  expect(error.message).toContain('The rule read POOL (its default), NOTE (the source option), and threw.');
  expect(exposed(error)).not.toContain('hunter2');
});

test('every broken rule is named, also where two read one variable', () => {
  const rules = { First: ({ POOL }) => POOL > 5, Second: ({ POOL, NOTE }) => POOL < 5 && !!NOTE };
  const { message } = thrownBy(() => start(App.withRules(rules), GOOD));
  expect(message).toMatch(/POOL: breaks the rule "First"[^]*also breaks the rule "Second"[^]*NOTE \(not set\)/);
});

test('lazy validation defers a broken rule until one of its variables is read', () => {
  const { vars } = start(App.withRules(DIFFER), SAME, { validate: 'lazy' });
  expect(vars.POOL).toBe(5);
  expect(() => vars.REFRESH).toThrow(/The two secrets differ/);
});

test('a rule gets the context, and is never deferred if it reads nothing else', () => {
  const Class = App.withRules({ 'It runs on the build host': (_, context) => context.host === 'build' });
  expect(start(Class, GOOD, { host: 'build' }).vars.POOL).toBe(5);
  expect(() => start(Class, GOOD, { host: 'other', validate: 'lazy' })).toThrow(/It runs on the build host/);
});

test.each([
  [async () => true, /true or false/],
  [async ({ QUEUE }) => new URL(QUEUE).host === 'a', /true or false/],
  [({ ACCESS }) => ACCESS, /true or false/],
  [() => undefined, /true or false/],
  [(vars) => vars.ACCES !== 'x', /reads ACCES, which is not declared. Did you mean ACCESS/],
])('%s is a usage error, under lazy validation too', (rule, message) => {
  const error = thrownBy(() => start(App.withRules({ Sound: rule }), GOOD, { validate: 'lazy' }));
  expect(error).toMatchObject({ code: 'OBJENV_USAGE', message: expect.stringMatching(message) });
  expect(exposed(error)).not.toContain('Zq8vN2mR');
});

test.each([undefined, [() => true], { Sound: true }, { '': () => true }])('withRules(%j) is a usage error', (rules) => {
  expect(() => App.withRules(rules)).toThrow(/withRules\(\) takes/);
});

describe('a rule is not judged', () => {
  test('on a variable that is missing or invalid', () => {
    const Class = App.withRules({ ...DIFFER, Small: ({ POOL, NOTE }) => POOL < 9 && !!NOTE });
    expect(issuesOf(Class, { POOL: 'many' })).toEqual(['ACCESS missing', 'REFRESH missing', 'POOL invalid']);
  });

  test('on a variable whose group is inactive, or that a subclass ignores', () => {
    const Class = App.withRules({ Local: ({ QUEUE }) => new URL(QUEUE).hostname === 'localhost' });
    const source = { ...GOOD, QUEUE: 'amqp://far' };
    expect(start(Class, source).vars.POOL).toBe(5);
    expect(issuesOf(Class, source, { groups: ['worker'] })).toEqual(['QUEUE invalid']);
    expect(start(Class.withVariables({ QUEUE: v.ignored() }), source).vars.POOL).toBe(5);
  });
});

test('subclasses and includers inherit rules, and the same sentence replaces one', () => {
  class Part extends App.withRules(DIFFER) {}
  const heirs = [class extends Part.withVariables({}) {}, Environment.including(Part).withRules({ Fine: () => true })];
  for (const Heir of heirs) {
    expect(issuesOf(Heir, SAME)).toEqual(['ACCESS invalid', 'REFRESH invalid']);
    expect(start(Heir.withRules({ 'The two secrets differ': () => true }), SAME).vars.POOL).toBe(5);
  }
  expect(start(App, SAME).vars.POOL).toBe(5);
});

test("a reload and a test's override are judged, and construct nothing", async () => {
  const constructed = jest.fn();
  class Development extends App.withRules(DIFFER) {
    made = constructed();
  }
  const source = { ...GOOD };
  const bound = bindEnvironment({ environments: { Development } }, { source });
  expect(() => overrideVariables({ REFRESH: GOOD.ACCESS })).toThrow(/The two secrets differ/);
  Object.assign(source, SAME);
  await expect(reloadVariables()).rejects.toThrow(/The two secrets differ/);
  expect([bound.vars.REFRESH, constructed.mock.calls.length]).toEqual([GOOD.REFRESH, 1]);
});

test('an instance that new has made throws when such a variable is read', () => {
  Object.assign(process.env, SAME);
  expect(() => new (App.withRules(DIFFER))().vars.ACCESS).toThrow(/The two secrets differ/);
});

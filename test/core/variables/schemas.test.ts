import { CHECKOUT } from '../../support/files';
import { node, succeeded } from '../../support/project';

// In a process of its own, because arktype is an ES module only.
const script = `
import { inspect } from 'node:util';
import { type } from 'arktype';
import * as valibot from 'valibot';
import { z } from 'zod';
import { readVariables, v } from 'objectified-environments';

const attempt = (X, text) => {
  try {
    return readVariables({ X }, { source: { X: text } }).X;
  } catch (error) {
    return inspect(error, { showHidden: true, depth: null });
  }
};
const numbers = { zod: z.coerce.number().min(5), valibot: valibot.pipe(valibot.string(), valibot.transform(Number), valibot.minValue(5)), arktype: type('string.numeric.parse').to('number >= 5') };
const choices = { zod: z.string().refine(() => false, { error: (issue) => 'bad ' + issue.input }), valibot: valibot.picklist(['a']), arktype: type("'a'") };
const results = {};
for (const name in numbers) {
  results[name] = { good: attempt(v.schema(numbers[name]), '7'), bad: attempt(v.schema(numbers[name]), '3'), secret: attempt(v.schema(choices[name]).secret(), 'hunter2"swordfish'), plain: attempt(v.schema(choices[name]), 'hunter2') };
}
const objects = [
  z.preprocess((text) => JSON.parse(text), z.object({ db: z.object({ port: z.number() }) })),
  valibot.pipe(valibot.string(), valibot.parseJson(), valibot.object({ db: valibot.object({ port: valibot.number() }) })),
];
results.paths = objects.map((schema) => attempt(v.schema(schema), '{"db":{"port":"x"}}'));
results.async = [z.string().refine(async () => true), valibot.pipeAsync(valibot.string(), valibot.checkAsync(async () => { throw new Error('late'); }))].map((schema) => attempt(v.schema(schema), 'x'));
console.log(JSON.stringify(results));
`;
const results = JSON.parse(succeeded(node(CHECKOUT, ['--input-type=module', '-e', script])));

test.each(['zod', 'valibot', 'arktype'])('%s parses, explains and gives nothing away', (library) => {
  const { good, bad, secret, plain } = results[library];
  expect(good).toBe(7);
  expect(bad).toMatch(/>=5|at least 5/);
  expect(secret + plain).toMatch(/InvalidVariablesError[^]*InvalidVariablesError/);
  expect(secret + plain).not.toMatch(/hunter2|swordfish/);
});

test('an async schema gets a clear error', () => {
  expect(results.async).toEqual([
    expect.stringContaining('The schema is async'),
    expect.stringContaining('The schema is async'),
  ]);
});

test('the error for a JSON value names the field', () => {
  expect(results.paths).toEqual([expect.stringContaining('db.port: '), expect.stringContaining('db.port: ')]);
});

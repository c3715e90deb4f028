import fc from 'fast-check';
import { LIBRARIES, migrateAlike, oldApp } from './support';

const TEXTS = ['text', 'two words'];
const NUMBERS = ['0', '42', '8080'];

/** For each kind of field: its code, a default, and texts that it takes. */
const ZOD = [
  ['z.string()', "'a'", ['', ...TEXTS]],
  ['z.string().min(1)', "'a'", TEXTS],
  ['z.string().trim()', "''", [' padded ', '']],
  ['z.coerce.number()', '5', ['', '2.5', ...NUMBERS]],
  ['z.coerce.boolean()', 'true', ['', 'false']],
  ["z.enum(['a', 'b'])", "'b'", ['a', 'b']],
  ["z.string().transform((text) => text.split(','))", "'x,y'", ['', 'a,b']],
];
const JOI = [
  ['Joi.string()', "'a'", TEXTS],
  ["Joi.string().allow('')", "''", ['', ...TEXTS]],
  ["Joi.string().empty('').uppercase()", "'a'", TEXTS],
  ["Joi.string().valid('a', 'b')", "'a'", ['a', 'b']],
  ['Joi.string().uri()', 'null', ['localhost:80', 'https://example.com']],
  ['Joi.number()', "'5'", ['2.5', ...NUMBERS]],
  ['Joi.number().integer()', '5', ['1e3', ...NUMBERS]],
  ['Joi.number().port()', '80', NUMBERS],
  ['Joi.boolean()', 'false', ['true', 'FALSE']],
];
const ENVALID = [
  ['str({#})', "''", ['', ...TEXTS]],
  ["str({ choices: ['a', 'b'], #})", "'a'", ['a', 'b']],
  ['num({#})', '60 * 2', ['2.5', ...NUMBERS]],
  ['port({#})', '80', ['8080']],
  ['bool({#})', 'true', ['t', '0', 'no']],
  ['url({#})', "''", ['https://example.com']],
  ['json({#})', '{ a: 1 }', ['[1]', '{}']],
];

const chained = (required) => (code, fallback) => [
  code + required,
  `${code}.optional()`,
  `${code}.default(${fallback})`,
];
const zodCase = (from) => [
  ZOD,
  chained(''),
  `import { z } from '${from}';\nconst env = z.object({ @ }).parse(process.env);`,
];
const joiCase = [
  JOI,
  chained('.required()'),
  "import Joi from 'joi';\nconst { value: env, error } = Joi.object({ @ }).validate(process.env, { stripUnknown: true });\nif (error) throw error;",
];
const t3Case = (option) => [
  ZOD,
  chained(''),
  `import { createEnv } from '@t3-oss/env-core';\nimport { z } from 'zod';\nconst env = createEnv({ server: { @ }, runtimeEnv: process.env, emptyStringAsUndefined: ${option} });`,
];
const envalidCase = [
  ENVALID,
  (code, fallback) =>
    [
      '',
      'default: undefined',
      `default: ${fallback}`,
      `default: undefined, devDefault: ${fallback}`,
      `default: undefined, testDefault: ${fallback}`,
    ].map((option) => code.replace('#', option)),
  "import { cleanEnv, str, num, port, bool, url, json } from 'envalid';\nconst env = cleanEnv(process.env, { @ });",
];

test.each([
  ['zod 4', ...zodCase('zod'), {}],
  ['zod 3', ...zodCase('zod/v3'), {}],
  ['t3-env', ...t3Case(false), {}],
  ['t3-env without blanks', ...t3Case(true), {}],
  ['Joi 18', ...joiCase, {}],
  ['Joi 17', ...joiCase, { joi: 'joi-17' }],
  ['envalid', ...envalidCase, {}],
])('a generated %s schema gives the same object after --write', (title, kinds, forms, source, packages) => {
  const field = fc.constantFrom(...kinds).chain(([code, fallback, texts]) =>
    fc.record({
      form: fc.constantFrom(...forms(code, fallback).entries()),
      text: fc.constantFrom(...texts),
      filled: fc.constant(texts.find(Boolean)),
    }),
  );
  const fields = fc.sample(field, { seed: title.length, numRuns: 80 });
  const valuesOf = (pick) =>
    Object.fromEntries(fields.flatMap((item, index) => (pick(item) === undefined ? [] : [[`V${index}`, pick(item)]])));
  // The first form of each kind is the required one.
  const fewest = valuesOf(({ form, filled }) => (form[0] ? undefined : filled));
  const all = valuesOf(({ form, text, filled }) => (form[0] || !title.includes('blanks') ? text : filled));
  const root = oldApp(
    {
      'package.json': { type: 'module' },
      '.env': Object.entries(all)
        .map(([name, text]) => `${name}="${text}"`)
        .join('\n'),
      'app.js': `${source.replace('{ @ }', `{\n${fields.map(({ form }, index) => `  V${index}: ${form[1]},\n`).join('')}}`)}\nconsole.log(Object.entries(env).sort());`,
    },
    { ...LIBRARIES, ...packages },
  );
  const names = title === 'envalid' ? ['development', 'test', 'staging', 'production'] : [];
  const report = migrateAlike(root, 'app.js', [fewest, all, ...names.map((NODE_ENV) => ({ ...fewest, NODE_ENV }))]);
  expect([report.schemas.map(({ cause }) => cause), report.variables.length, report.left]).toEqual([[null], 80, []]);
});

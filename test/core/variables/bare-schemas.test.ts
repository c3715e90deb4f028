import { readVariables, v } from 'objectified-environments';
import { z } from 'zod';
import { read } from '../../support/files';
import { node, objenv, project, succeeded, withPackages } from '../../support/project';

const LIBRARIES = {
  zod: `import { z } from 'zod';
    export const shape = z.object({
      PORT: z.coerce.number().describe('Where to listen.').default(3000),
      REGION: z.string().optional(),
      API_KEY: z.enum(['a', 'b']),
    }).shape;`,
  valibot: `import * as s from 'valibot';
    export const shape = s.object({
      PORT: s.optional(s.pipe(s.string(), s.toNumber(), s.description('Where to listen.')), '3000'),
      REGION: s.optional(s.string()),
      API_KEY: s.picklist(['a', 'b']),
    }).entries;`,
  arktype: `import { type } from 'arktype';
    export const shape = {
      PORT: type('string.numeric | undefined').pipe((text) => Number(text ?? 3000)).describe('Where to listen.'),
      REGION: type('string | undefined'),
      API_KEY: type("'a' | 'b'"),
    };`,
  joi: `import Joi from 'joi';
    export const shape = {
      PORT: Joi.number().default(3000).description('Where to listen.'),
      REGION: Joi.string(),
      API_KEY: Joi.valid('a', 'b').required(),
    };`,
};

describe.each(Object.entries(LIBRARIES))('%s', (library, code) => {
  const root = project({
    'package.json': { type: 'module' },
    'src/shape.js': code,
    'src/environments/index.js': `import { bindEnvironment, Environment } from 'objectified-environments';
      import { shape } from '../shape.js';
      class Development extends Environment.withVariables(shape) {}
      const { vars } = bindEnvironment({ environments: { Development, Test: class extends Environment {} } });
      console.log(JSON.stringify({ ...vars }));`,
  });
  withPackages(root, library);
  const start = (env) => node(root, ['src/environments/index.js'], { env });

  test("keeps the schema's default and optionality, for an unset or blank variable", () => {
    expect(JSON.parse(succeeded(start({ API_KEY: 'a', PORT: ' ' })))).toEqual({ PORT: 3000, API_KEY: 'a' });
    expect(JSON.parse(succeeded(start({ API_KEY: 'b', PORT: '80', REGION: 'eu' })))).toEqual({
      PORT: 80,
      REGION: 'eu',
      API_KEY: 'b',
    });
  });

  test('lists every problem in one report, with no secret', () => {
    expect(start({ PORT: 'x' }).stderr).toMatch(
      /2 variables to fix[^]*Missing\s+API_KEY[^]*Invalid\s+PORT[^]*Where to listen/,
    );
    const { stderr } = start({ API_KEY: 'hunter2' });
    expect([/Invalid\s+API_KEY/.test(stderr), stderr.includes('hunter')]).toEqual([true, false]);
  });

  test('diff and .env.example say what the schema tells', () => {
    const { variables } = JSON.parse(succeeded(objenv(root, 'diff development test --json')));
    expect(variables.map(({ sides }) => sides[0].source.split('; ')[1])).toEqual([
      'default 3000',
      'optional',
      'required',
    ]);
    expect(variables[0].description).toBe('Where to listen.');
    succeeded(objenv(root, 'generate dotenv -e development'));
    expect(read(root, '.env.example')).toMatch(
      /# Where to listen\.\n.*\n# PORT=3000\n[^]*Secret\. Required\.\n# API_KEY=\n/,
    );
  });
});

test("a missing variable's report has its schema's own words", () => {
  const declarations = { A: z.url(), B: z.enum(['x', 'y']), C: v.schema(z.string().min(32, 'Use 32 characters')) };
  expect(() => readVariables(declarations, { source: {} })).toThrow(
    /A: not set\. Its schema says: .*Invalid URL\.\n.*B: .*"x"\|"y"\.\n.*C: not set\. Its schema says: Use 32 characters\./,
  );
});

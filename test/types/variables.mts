import { type } from 'arktype';
import { readVariables, v, type TimeOfDay } from 'objectified-environments';
import * as valibot from 'valibot';
import { z } from 'zod';
import { exactly } from './exactly.mjs';

export const vars = readVariables({
  OFF: v.stringOrFalse(),
  OPTIONAL: v.port().optional().secret(),
  DEFAULTED: v.duration().optional().default('5s').deprecated('Gone.'),
  CONDITIONAL: v.date().requiredWhen((values) => values.OFF),
  TRANSFORMED: v
    .string()
    .optional()
    .transform((text) => text.length),
  TIME: v.time(),
  CHOICE: v.oneOf('a', 'b').default('a'),
  TEXTS: v.array(),
  NUMBERS: v.array(v.integer()).default([]),
  PAIRS: v.record({ values: v.boolean() }),
  SOME_PAIRS: v.record({ keys: v.oneOf('a', 'b') }),
  EITHER: v.union(v.boolean(), v.oneOf('daily')),
  JSON: v.json(),
  ZOD: v.schema(z.coerce.number()),
  VALIBOT: v.schema(valibot.picklist(['x'])),
  ARKTYPE: v.schema(type('string.numeric.parse')),
});

exactly<string | false>()(vars.OFF);
exactly<number | undefined>()(vars.OPTIONAL);
exactly<number>()(vars.DEFAULTED);
exactly<Date | undefined>()(vars.CONDITIONAL);
exactly<number | undefined>()(vars.TRANSFORMED);
exactly<TimeOfDay>()(vars.TIME);
exactly<'a' | 'b'>()(vars.CHOICE);
exactly<string[]>()(vars.TEXTS);
exactly<number[]>()(vars.NUMBERS);
exactly<Record<string, boolean>>()(vars.PAIRS);
exactly<string | undefined>()(vars.SOME_PAIRS.a);
exactly<boolean | 'daily'>()(vars.EITHER);
exactly<unknown>()(vars.JSON);
exactly<number>()(vars.ZOD);
exactly<'x'>()(vars.VALIBOT);
exactly<number>()(vars.ARKTYPE);

// @ts-expect-error The helper itself must be able to fail.
exactly<string>()(vars.CHOICE);
// @ts-expect-error Not declared.
exactly<unknown>()(vars.NOPE);
// @ts-expect-error Frozen.
vars.ZOD = 1;
// @ts-expect-error Not one of the choices.
v.oneOf('a').default('b');
// @ts-expect-error A port is a number.
v.port().default('80');
// @ts-expect-error The type was not called.
readVariables({ PORT: v.port });

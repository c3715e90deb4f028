import { constantOf } from '../../reading/formula';
import { asItIs, type Library } from '../library';

/** Those that are carried over, or that do nothing on a server whose variables are valid. */
const KNOWN =
  /^(?:server|shared|client|clientPrefix|(?:experimental__)?runtimeEnv(?:Strict)?|emptyStringAsUndefined|isServer|onValidationError|onInvalidAccess)$/;

export const t3Env: Library = {
  name: 't3-env',
  packages: /^@t3-oss\/env-(?:core|nextjs|nuxt)$/,
  read([first, ...more], file) {
    const { name, call } = first!;
    if (name !== 'createEnv' || more.length) return undefined;
    const options = file.options(call.arguments[0]);
    const blanks = options.get('emptyStringAsUndefined');
    const deletesBlanks = !!blanks && constantOf(blanks)?.value !== false;
    const unknown = [...options.keys()].filter((option) => !KNOWN.test(option));
    if (file.entries(options.get('client')).length) unknown.unshift('client');
    if (blanks && !constantOf(blanks)) unknown.push('emptyStringAsUndefined');
    return {
      input: options.get('runtimeEnvStrict') ?? options.get('runtimeEnv'),
      fields: ['server', 'shared']
        .flatMap((side) => file.entries(options.get(side)))
        .map((entry) => {
          const code = file.code(entry.value);
          const rest = `runtimeEnv: $env, emptyStringAsUndefined: ${deletesBlanks}`;
          return {
            entry,
            candidates: asItIs(code).slice(0, deletesBlanks ? 1 : undefined),
            original: `${file.code(call.callee)}({ server: { ${entry.key}: ${code} }, ${rest} })`,
          };
        }),
      doubts: unknown.map((option) => `a declaration cannot stand in for its option ${option}`),
      deletesBlanks,
      typed: (object) => (file.isTypeScript ? `${object} as const` : object),
    };
  },
};

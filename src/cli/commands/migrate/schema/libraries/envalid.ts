import type { CallExpression, Node } from '@babel/types';
import { descendants } from '../../../../syntax/tree';
import { stopsApp } from '../certainty';
import type { Library, Variants } from '../library';
import type { Entry, SchemaFile } from '../schema-file';

const TYPES: Readonly<Record<string, string>> = {
  str: 'string',
  bool: 'boolean',
  num: 'number',
  port: 'port',
  host: 'host',
  url: 'url',
  email: 'email',
  json: 'json',
};

/** The start of the declaration: its type, and its choices. */
function typeOf(call: CallExpression, choices: Node | undefined, file: SchemaFile): string | undefined {
  const type = TYPES[file.chain(call)?.links[0]!.name ?? ''];
  const list = choices && file.code(choices);
  if (type === 'string' && list)
    return `v.oneOf(${choices.type === 'ArrayExpression' ? list.slice(1, -1) : `...${list}`})`;
  const given = call.typeParameters && file.code(call.typeParameters);
  if (!type || list || (given && type !== 'json')) return undefined;
  const generic = type === 'json' && file.isTypeScript ? (given ?? '<ReturnType<typeof JSON.parse>>') : '';
  return `v.${type}${generic}()`;
}

function translations({ name, value }: Entry, file: SchemaFile): Variants[] {
  const call = file.resolved(value);
  if (call.type !== 'CallExpression') return [];
  const options = file.options(call.arguments[0]);
  const modifier = (method: string, option: string): string =>
    options.has(option) ? `.${method}(${file.code(options.get(option)!)})` : '';
  const type = !options.has('requiredWhen') && typeOf(call, options.get('choices'), file);
  const devDefault = options.get('devDefault');
  const helper = devDefault && file.chain(devDefault)?.links[0];
  const testOnly = helper?.name === 'testOnly' ? helper.call.arguments[0] : undefined;

  return (type ? [type, `${type}.allowEmpty()`] : []).map((start) => {
    function declaration(fallback: Node | undefined): string {
      const code = fallback && file.code(fallback);
      const presence = code === 'undefined' ? '.optional()' : `.default(${code})`;
      return start + (code ? presence : '') + modifier('describe', 'desc') + modifier('example', 'example');
    }
    // These defaults apply only where NODE_ENV is set, so never to NODE_ENV itself.
    const variant = (fallback: Node | undefined): string | undefined =>
      fallback && name !== 'NODE_ENV' ? declaration(fallback) : undefined;
    return {
      base: declaration(options.get('default')),
      development: variant(testOnly ? undefined : devDefault),
      test: variant(options.get('testDefault') ?? testOnly),
    };
  });
}

export const envalid: Library = {
  name: 'envalid',
  packages: /^envalid$/,
  read([first, ...more], file) {
    const { name, call } = first!;
    const [input, specs, options] = call.arguments;
    if (!/^(?:cleanEnv|customCleanEnv)$/.test(name) || more.length || !input) return undefined;
    const unusual = (name === 'cleanEnv' ? file.entries(options) : [{ name: 'middleware', value: call }]).filter(
      ({ name: option, value }) =>
        option !== 'reporter' || !(value.type === 'NullLiteral' || descendants(file.resolved(value)).some(stopsApp)),
    );
    return {
      input,
      fields: file.entries(specs).map((entry) => ({
        entry,
        candidates: translations(entry, file),
        original: `${file.code(call.callee)}($env, { ${entry.key}: ${file.code(entry.value)} }, { reporter: null })`,
      })),
      doubts: unusual.map((option) => `a declaration cannot stand in for its ${option.name}`),
      extras(nodeEnv) {
        // As a plain text, since its type may lack the name.
        const is = (environment: string): string =>
          `${file.isTypeScript ? `String(${nodeEnv})` : nodeEnv} === '${environment}'`;
        const [isDev, isProd] = [is('development'), `!${nodeEnv} || ${is('production')}`];
        return { isDev, isDevelopment: isDev, isProd, isProduction: isProd, isTest: is('test') };
      },
      typed: (object) => `Object.freeze(${object})`,
    };
  },
};

import type { Node } from '@babel/types';
import { isMember } from '../../../../syntax/tree';
import { constantOf } from '../../reading/formula';
import { asItIs, type Library, type Variants } from '../library';
import type { Link, SchemaFile } from '../schema-file';

/** By a chain's rules, less those that say nothing of the type. */
const TYPES: Readonly<Record<string, string>> = {
  string: 'string',
  'string.valid': 'oneOf',
  number: 'number',
  'number.integer': 'integer',
  'number.port': 'port',
  'number.integer.port': 'port',
  boolean: 'boolean',
  bool: 'boolean',
};
const MODIFIER = /^(?:required|exist|optional|default|description|example)$/;
const OBJECT_RULE = /^(?:object|keys|append|unknown|prefs|preferences|options|required|label|description)$/;
const HARMLESS_OPTION = /^(?:abortEarly|allowUnknown|stripUnknown|errors|messages)$/;
const LOOKS_AT_OTHERS = /\.(?:when|conditional|ref|in|expression|x|ancestors)\b/;

/** Before Joi 18, which is a Standard Schema. Rules that the table lacks stay Joi's. */
function translations(value: Node, joi: string, file: SchemaFile): Variants[] {
  const links = file.chain(value)?.links ?? [];
  const given = ({ call }: Link): string => call.arguments.map((node) => file.code(node)).join(', ');
  const find = (pattern: RegExp): Link | undefined => links.findLast(({ name }) => pattern.test(name));
  const [fallback, description] = [find(/^default$/), find(/^description$/)];
  const presence = fallback ? `.default(${given(fallback)})` : '.optional()';
  const isRequired = !/^(?:optional|)$/.test(find(/^(?:required|exist|optional)$/)?.name ?? '');
  const ending = (isRequired ? '' : presence) + (description ? `.describe(${given(description)})` : '');
  const rules = links.filter(({ name }) => !MODIFIER.test(name));
  const narrowing = rules.filter((link) => link.name !== 'allow' || !/^(?:''|"")$/.test(given(link)));
  const type = TYPES[narrowing.map(({ name }) => name).join('.')];
  // Joi does not hold a default to the type.
  const constant = fallback?.call.arguments[0] && constantOf(fallback.call.arguments[0]);
  const isOdd = !!constant && !(typeof constant.value).startsWith(links[0]!.name);
  const plain = type && !isOdd ? [`v.${type}(${type === 'oneOf' ? given(narrowing[1]!) : ''})`] : [];
  const schema = joi + rules.map((link) => `.${link.name}(${given(link)})`).join('');
  const attempt = `.transform((text)${isOdd && file.isTypeScript ? ': unknown' : ''} => ${joi}.attempt(text, ${schema}))`;
  const starts = [...plain, ...plain.map((code) => `${code}.allowEmpty()`)];
  const general = links.length ? [`v.string()${attempt}`, `v.string().allowEmpty()${attempt}`] : [];
  return [...starts, ...general].map((start) => ({ base: start + ending }));
}

export const joi: Library = {
  name: 'Joi',
  packages: /^(?:@hapi\/)?joi$/,
  read(links, file) {
    const [first, last, schema] = [links[0]!, links.at(-1)!, links.slice(0, -1)];
    const [input, given] = last.call.arguments;
    const { callee, typeParameters } = first.call;
    if (!input || !/^validate(?:Async)?$/.test(last.name) || first.name !== 'object' || !isMember(callee))
      return undefined;
    const root = file.code(callee.object);
    const argumentsOf = (pattern: RegExp): (Node | undefined)[] =>
      schema.filter(({ name }) => pattern.test(name)).map(({ call }) => call.arguments[0]);
    const entries = argumentsOf(/^(?:object|keys|append)$/).flatMap((shape) => file.entries(shape));
    const options = [given, ...argumentsOf(/^(?:pref|options)/)].flatMap((node) => file.entries(node));
    const whole = [
      ...schema.filter(({ name }) => !OBJECT_RULE.test(name)),
      ...(last.name === 'validate' ? [] : [last]),
    ];
    const type = typeParameters?.params[0];
    return {
      input,
      fields: entries.map((entry) => ({
        entry,
        candidates: [...asItIs(file.code(entry.value)), ...translations(entry.value, root, file)],
        original: `${root}.attempt($env, ${root}.object({ ${entry.key}: ${file.code(entry.value)} }))`,
      })),
      doubts: [
        ...whole.map(({ name }) => `${name}() works on the whole object, and a declaration on one variable`),
        ...options
          .filter(({ name, value }) => !HARMLESS_OPTION.test(name) && `${name} ${file.code(value)}` !== 'convert true')
          .map(({ name }) => `a declaration cannot stand in for its option ${name}`),
        ...entries
          .filter(({ value }) => LOOKS_AT_OTHERS.test(file.code(file.resolved(value))))
          .map(({ name }) => `${name} depends on another variable`),
      ],
      resultKey: 'value',
      passesOthers: !options.some(({ name, value }) => name === 'stripUnknown' && file.code(value) === 'true'),
      // Code that compiled against Joi's untyped output may not against a typed one.
      typed: (object) =>
        file.isTypeScript
          ? `${object} as ${type ? `unknown as ${file.code(type)}` : `${root}.ValidationResult['value']`}`
          : object,
    };
  },
};

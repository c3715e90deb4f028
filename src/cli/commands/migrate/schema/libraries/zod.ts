import { isMember } from '../../../../syntax/tree';
import { asItIs, type Library } from '../library';

const WITH_FIELDS = /^(?:object|looseObject|extend)$/;
const HARMLESS = /^(?:passthrough|loose|strip|describe|meta)$/;

export const zod: Library = {
  name: 'zod',
  packages: /^zod(?:\/|$)/,
  read(links, file) {
    const [first, last, schema] = [links[0]!, links.at(-1)!, links.slice(0, -1)];
    const [input] = last.call.arguments;
    if (!input || !/^(?:parse|safeParse)(?:Async)?$/.test(last.name) || !/object$/i.test(first.name)) return undefined;
    const { callee } = first.call;
    const object = isMember(callee) ? `${file.code(callee.object)}.object` : file.code(callee);
    const shapes = schema.filter(({ name }) => WITH_FIELDS.test(name));
    const others = schema.filter(({ name }) => !WITH_FIELDS.test(name) && !HARMLESS.test(name));
    return {
      input,
      fields: shapes
        .flatMap(({ call }) => file.entries(call.arguments[0]))
        .map((entry) => ({
          entry,
          candidates: asItIs(file.code(entry.value)),
          original: `${object}({ ${entry.key}: ${file.code(entry.value)} }).parse($env)`,
        })),
      doubts: [
        ...others.map(({ name }) => `${name}() works on the whole object, and a declaration on one variable`),
        ...(last.name.endsWith('Async') ? ['it is async'] : []),
      ],
      resultKey: last.name === 'safeParse' ? 'data' : undefined,
      passesOthers: schema.some(({ name }) => /^(?:passthrough|loose)/.test(name)),
    };
  },
};

import { CHECKOUT, read } from './files';

export const CODE = '[jt]sx?|typescript|javascript';

export const blocks = (page, language) =>
  Array.from(
    read(CHECKOUT, page).matchAll(new RegExp(`^\`\`\`(?:${language})\\n([^]*?)^\`\`\``, 'gm')),
    (match) => match[1],
  );

/** A page's code, by the path in each block's first line. */
export const filesIn = (page) =>
  Object.fromEntries(blocks(page, CODE).map((code) => [/^\/\/ (src\/\S+)\n/.exec(code)[1], code]));

export const MANUAL_PROJECT = {
  'package.json': { type: 'module' },
  'tsconfig.json': {
    compilerOptions: {
      module: 'nodenext',
      target: 'es2022',
      strict: true,
      skipLibCheck: true,
      types: ['node'],
      rootDir: 'src',
      outDir: 'out',
    },
  },
};

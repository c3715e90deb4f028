import { existsSync, readdirSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { CHECKOUT, read, write } from '../support/files';
import { blocks, CODE, filesIn, MANUAL_PROJECT } from '../support/manual';
import { node, objenv, project, succeeded, TSC, TSX, withPackages } from '../support/project';

const pages = ['README.md', 'CHANGELOG.md', ...readdirSync(join(CHECKOUT, 'docs')).map((name) => `docs/${name}`)];
const SHOP = join(CHECKOUT, 'examples/shop');

// By the toolchain matrix, or by the tests of recipes and of the walk-through.
const RUN_ELSEWHERE =
  'deployment browser frameworks monorepos secrets rotation getting-started rules other-programs subclasses clients testing production one-server'
    .split(' ')
    .map((name) => `docs/${name}.md`);

test.each(pages.filter((page) => blocks(page, CODE).length && !RUN_ELSEWHERE.includes(page)))(
  'the code in %s compiles and runs in a new project',
  (page) => {
    const root = withPackages(project(MANUAL_PROJECT), 'zod');
    const files = filesIn(page);
    succeeded(objenv(root, 'init'));
    succeeded(node(write(root, files), [TSC]));
    for (const [path, code] of Object.entries(files)) {
      const { status, output } = node(root, [path.replace(/^src(.*)ts$/, 'out$1js')]);
      expect({ status, output }).toMatchObject({ status: 0 });
      for (const [, expected] of code.matchAll(/\/\/ => (.*)/g)) expect(output).toContain(expected);
    }
  },
);

test.each(
  pages.flatMap((page) => blocks(page, 'console')).map((block) => /^\$ objenv (.*)\n([^]*)/.exec(block).slice(1)),
)('objenv %s prints what the manual shows', (command, shown) => {
  const general = (text) => text.replace(/^(Node|System) .*/gm, '$1').trimEnd();
  expect(general(objenv(SHOP, command).output)).toBe(general(shown));
});

test('the example compiles, and its generated files are fresh', () => {
  expect(node(SHOP, [TSC, '--skipLibCheck']).output).toBe('');
  expect([objenv(SHOP, 'generate dotenv --check').status, objenv(SHOP, 'sync --dry-run').stdout]).toEqual([
    0,
    expect.stringContaining('unchanged'),
  ]);
});

test("the example's test reads the fake mailer's outbox", () => {
  expect(succeeded(node(SHOP, [TSX, '--test', 'src/welcome.test.ts']))).toContain('pass 1');
});

test('the code in docs/monorepos.md is that of the example', () => {
  const shown = blocks('docs/monorepos.md', CODE).map((code) => /^\/\/ (.*)\n([^]*)/.exec(code).slice(1));
  expect(shown).not.toEqual([]);
  expect(shown).toEqual(shown.map(([path]) => [path, read(CHECKOUT, 'examples/monorepo', path)]));
});

test("the manual's code passes typescript-eslint's recommended rules", () => {
  const code = pages.flatMap((page) => blocks(page, 'ts|typescript'));
  const root = withPackages(
    project(Object.fromEntries(code.map((text, index) => [`src/${index}.ts`, text]))),
    'typescript-eslint',
  );
  write(root, { 'eslint.config.mjs': "export default (await import('typescript-eslint')).configs.recommended;" });
  expect(node(root, [join(CHECKOUT, 'node_modules/eslint/bin/eslint.js'), 'src'])).toMatchObject({
    status: 0,
    output: '',
  });
});

const isPacked = (path) =>
  ['README.md', 'LICENSE', ...JSON.parse(read(CHECKOUT, 'package.json')).files].includes(path.split('/')[0]);

test('the manual has at most 19,000 words', () => {
  const manual = pages.filter((page) => page !== 'CHANGELOG.md').map((page) => read(CHECKOUT, page));
  expect(manual.join(' ').match(/\S+/g).length).toBeLessThanOrEqual(19_000);
});

test.each(pages)('the links in %s lead somewhere in the package', (page) => {
  const isBroken = ([, file, anchor]) => {
    const path = join(CHECKOUT, file ? join(dirname(page), file) : page);
    const headings = () =>
      Array.from(read(path).matchAll(/^#+ (.*)/gm), ([, title]) =>
        title
          .toLowerCase()
          .replace(/[^\w -]/g, '')
          .replaceAll(' ', '-'),
      );
    return !existsSync(path) || !isPacked(relative(CHECKOUT, path)) || (anchor && !headings().includes(anchor));
  };
  expect(
    [...read(CHECKOUT, page).matchAll(/\]\((?!https:)([^)#]*)#?([^)]*)\)/g)].filter(isBroken).map(([link]) => link),
  ).toEqual([]);
});

test('the table of warnings has the codes of the source', () => {
  const sources = readdirSync(join(CHECKOUT, 'src'), { recursive: true })
    .filter((path) => /(?:deployments|checks?)\/.*\.ts$/.test(path))
    .map((path) => read(CHECKOUT, 'src', path))
    .join('\n');
  const codesIn = (text, pattern) => new Set(Array.from(text.matchAll(pattern), (match) => match[1] ?? match[2]));
  const listed = codesIn(read(CHECKOUT, 'docs/warnings.md'), /`([a-z][a-z-]+)`(?=.* \|$)/gm);
  const used = codesIn(
    sources,
    /(?:\b(?:finding|warning)\(\s*|\bcode: )'([a-z-]+)'|^ {2}'?([a-z-]+)'?: (?:in[A-Z]|\(\{ )/gm,
  );
  expect([...used].filter((code) => !listed.has(code))).toEqual([]);
  const rows = codesIn(read(CHECKOUT, 'docs/warnings.md'), /^\| `([a-z-]+)`/gm);
  expect([...rows].filter((code) => !new RegExp(`['\`]${code}['-]|^ {2}${code}:`, 'm').test(sources))).toEqual([]);
});

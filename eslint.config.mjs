import { readdirSync } from 'node:fs';
import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import { createNodeResolver, importX } from 'eslint-plugin-import-x';
import globals from 'globals';
import typescript from 'typescript-eslint';

/**
 * The whole order of src/, lowest first. A folder imports only from the rows above its own. The folders of one row do not
 * import each other.
 */
const ORDER = [
  ['core/base'],
  ['core/sources'],
  ['core/secrets'],
  ['core/variables'],
  ['core/classes'],
  ['core/plan'],
  ['core/reporting'],
  ['core/checks', 'core/resources'],
  ['core/instance'],
  ['core/start'],
  ['project', 'features/browser'],
  ['features/public'],
  ['features/decorators', 'features/node', 'features/stores', 'features/testing', 'features/vite'],
  ['cli/terminal'],
  ['cli/files'],
  ['cli/frameworks', 'cli/syntax'],
  ['cli/app'],
  ['cli/codegen'],
  ['cli/deployments'],
  readdirSync(new URL('src/cli/commands', import.meta.url)).map((name) => `cli/commands/${name}`),
];

const zones = ORDER.flatMap((row, index) =>
  row.map((folder) => ({
    target: `src/${folder}`,
    from: ORDER.slice(index).flatMap((later) =>
      later.filter((other) => other !== folder).map((other) => `src/${other}`),
    ),
    message: 'Imports point one way: see ORDER in eslint.config.mjs.',
  })),
);

export default defineConfig(
  { ignores: ['dist', 'test/fixtures', '**/node_modules'] },
  js.configs.recommended,
  typescript.configs.recommended,
  {
    languageOptions: { globals: globals.node },
    rules: {
      '@typescript-eslint/no-unused-vars': [
        'error',
        { argsIgnorePattern: '^_', ignoreUsingDeclarations: true, ignoreRestSiblings: true },
      ],
    },
  },
  { files: ['**/*.js', '**/*.cjs'], rules: { '@typescript-eslint/no-require-imports': 'off' } },
  { files: ['test/**'], languageOptions: { globals: globals.jest } },
  {
    files: ['src/**'],
    rules: { '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }] },
  },
  { files: ['src/**'], ignores: ['src/cli/**'], rules: { '@typescript-eslint/no-non-null-assertion': 'error' } },
  {
    files: ['src/**/*.ts'],
    plugins: { 'import-x': importX },
    settings: {
      'import-x/extensions': ['.ts'],
      'import-x/parsers': { '@typescript-eslint/parser': ['.ts'] },
      'import-x/resolver-next': [createNodeResolver({ extensions: ['.ts'] })],
    },
    rules: {
      'import-x/no-cycle': ['error', { ignoreExternal: true, includeTypes: true }],
      'import-x/no-restricted-paths': ['error', { zones }],
    },
  },
);

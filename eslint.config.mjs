import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import { createNodeResolver, importX } from 'eslint-plugin-import-x';
import globals from 'globals';
import typescript from 'typescript-eslint';

/** The folders of src/, lowest first. Each may import from those above it in this list. */
const LAYERS = [
  'util',
  'platform',
  'sources',
  'secrets',
  'variables',
  'classes',
  'parts',
  'run',
  'plan',
  'reporting',
  'diagnostics',
  'runtime',
  'startup',
  'browser',
  'public',
  'stores',
  'node',
  'project',
  'decorators',
  'testing',
  'vite',
  'cli',
];

/** Likewise, for the folders of src/cli/ that build on each other. */
const COMMAND_LAYERS = ['frameworks', 'generate', 'migrate', 'commands'];

function zonesOf(folder, layers) {
  return layers.slice(0, -1).map((layer, index) => ({
    target: `${folder}/${layer}`,
    from: layers.slice(index + 1).map((higher) => `${folder}/${higher}`),
    message: 'Imports point one way: see docs/architecture.md.',
  }));
}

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
      'import-x/no-restricted-paths': [
        'error',
        {
          zones: [...zonesOf('src', LAYERS), ...zonesOf('src/cli', COMMAND_LAYERS)],
        },
      ],
    },
  },
);

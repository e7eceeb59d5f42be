import js from '@eslint/js';
import { defineConfig, globalIgnores } from 'eslint/config';
import tseslint from 'typescript-eslint';

const LEAVES = ['api', 'columns', 'support'];
const DATA_PATH = [...LEAVES, 'encoding', 'duckdb', 'engine'];

/** For each folder of src/, the others that it may import. */
const MAY_IMPORT = {
  api: [],
  support: [],
  columns: ['api', 'support'],
  encoding: LEAVES,
  duckdb: [...LEAVES, 'encoding'],
  kubernetes: ['api', 'support'],
  engine: [...LEAVES, 'encoding', 'duckdb'],
  formats: DATA_PATH,
  view: [...DATA_PATH, 'formats'],
  sources: [...DATA_PATH, 'formats'],
  sinks: DATA_PATH,
  checkpoints: [...LEAVES, 'engine', 'kubernetes'],
  worker: [...DATA_PATH, 'formats', 'view', 'sources', 'sinks', 'checkpoints', 'kubernetes'],
  operator: ['api', 'support', 'kubernetes'],
  documents: ['support'],
  convert: [...LEAVES, 'documents', 'duckdb', 'view'],
};
const FOLDERS = [...Object.keys(MAY_IMPORT), 'cli'];

/** No source or sink knows another. */
const SIBLINGS = { sources: ['files', 'kafka', 'redis-stream'], sinks: ['redis', 'hbase'] };

/** Libraries that only some folders may load. */
const LIBRARY_USERS = {
  '@duckdb/': ['duckdb'],
  '@kubernetes/client-node': ['operator'],
  ioredis: ['sinks', 'sources'],
};

function importRules(folder, path = folder, siblings = []) {
  const forbidden = FOLDERS.filter((other) => other !== folder && !MAY_IMPORT[folder].includes(other));
  const patterns = [
    {
      regex: `^(\\.\\./)+(${[...forbidden, ...siblings].join('|')})/`,
      message: `src/${path} may import only: ${MAY_IMPORT[folder].join(', ') || 'itself'}.`,
    },
    ...Object.entries(LIBRARY_USERS)
      .filter(([, users]) => !users.includes(folder))
      .map(([library, users]) => ({
        regex: `^${library}`,
        allowTypeImports: true,
        message: `Only ${users.join(' and ')} may load it.`,
      })),
  ];
  if (folder === 'formats') {
    patterns.push({ regex: '^(\\.\\./)+engine/', allowTypeImports: true, message: 'Only types of the engine.' });
  }
  return { files: [`src/${path}/**`], rules: { 'no-restricted-imports': ['error', { patterns }] } };
}

export default defineConfig(
  globalIgnores(['dist']),
  js.configs.recommended,
  tseslint.configs.recommended,
  {
    languageOptions: { globals: { console: 'readonly', process: 'readonly' } },
    rules: {
      eqeqeq: ['error', 'always', { null: 'ignore' }],
      '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_', ignoreRestSiblings: true }],
    },
  },
  {
    files: ['src/**/*.ts'],
    extends: [tseslint.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { projectService: true, tsconfigRootDir: import.meta.dirname } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/no-floating-promises': 'error',
      '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_', ignoreRestSiblings: true }],
      // With verbatimModuleSyntax, `import { type A }` still loads the module.
      '@typescript-eslint/no-import-type-side-effects': 'error',
    },
  },
  Object.keys(MAY_IMPORT).map((folder) => importRules(folder)),
  Object.entries(SIBLINGS).flatMap(([folder, names]) =>
    names.map((name) =>
      importRules(
        folder,
        `${folder}/${name}`,
        names.filter((other) => other !== name),
      ),
    ),
  ),
  {
    files: ['test/**'],
    rules: {
      '@typescript-eslint/no-explicit-any': 'off',
      'no-restricted-syntax': [
        'error',
        {
          selector: "ExpressionStatement > CallExpression[callee.object.name='fc'][callee.property.name='assert']",
          message: 'fc.assert returns a promise: without await, the test cannot fail.',
        },
      ],
    },
  },
);

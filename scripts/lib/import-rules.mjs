import importX, { createNodeResolver } from 'eslint-plugin-import-x';
import { join } from 'node:path';
import { root } from './workspace.mjs';

const library = 'projects/http-cache';
const tests = ['**/*.spec.ts', `${library}/test/**`];

const intoAnotherEntryPoint = {
  regex: '^(\\.\\./)+(.+/)?src/',
  message: 'Import another entry point by its package name.',
};

function forbid(folder, ...patterns) {
  return {
    files: [`${folder}/**/*.ts`],
    ignores: tests,
    rules: {
      'no-restricted-imports': ['error', { patterns: [intoAnotherEntryPoint, ...patterns] }],
    },
  };
}

/** ESLint configuration: imports point inward (features → core → /storage) and form no cycle. */
export const importRules = [
  {
    files: ['**/*.{ts,mjs}'],
    ignores: tests,
    plugins: { 'import-x': importX },
    settings: {
      'import-x/extensions': ['.ts', '.mjs'],
      'import-x/parsers': { '@typescript-eslint/parser': ['.ts'] },
      'import-x/resolver-next': [
        createNodeResolver({
          extensions: ['.ts', '.mjs', '.js'],
          tsconfig: { configFile: join(root, 'tsconfig.json') },
        }),
      ],
    },
    rules: { 'import-x/no-cycle': 'error', 'import-x/no-self-import': 'error' },
  },
  forbid(library),
  forbid(`${library}/src`, {
    regex: '^ngx-http-cache(?!/storage$)',
    message: 'Of the entry points, the core imports only /storage.',
  }),
  forbid(`${library}/storage`, {
    regex: '^(ngx-http-cache|@angular/common/http)',
    message: '/storage is innermost, and knows nothing of HTTP.',
  }),
];

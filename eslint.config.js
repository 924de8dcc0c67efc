import js from '@eslint/js';
import angular from 'angular-eslint';
import { defineConfig, globalIgnores } from 'eslint/config';
import globals from 'globals';
import typescript from 'typescript-eslint';

/** What the installed Angular exports and 19.2, the oldest in the peer range, lacks. */
const newerThanAngular19 = {
  '@angular/core': [
    'afterEveryRender',
    'AnimationCallbackEvent',
    'AnimationFunction',
    'Binding',
    'DestroyableInjector',
    'DirectiveWithBindings',
    'DOCUMENT',
    'enableProfiling',
    'inputBinding',
    'isWritableSignal',
    'MAX_ANIMATION_TIMEOUT',
    'outputBinding',
    'provideBrowserGlobalErrorListeners',
    'provideCheckNoChangesConfig',
    'provideNgReflectAttributes',
    'provideStabilityDebugging',
    'provideZonelessChangeDetection',
    'resourceFromSnapshots',
    'ResourceSnapshot',
    // It exists there, but as an enum of numbers.
    'ResourceStatus',
    'ResponseInit',
    'twoWayBinding',
  ],
  '@angular/common': [
    'NoTrailingSlashPathLocationStrategy',
    'PlatformNavigation',
    'TrailingSlashPathLocationStrategy',
  ],
};

export default defineConfig(
  globalIgnores(['dist', 'out-tsc', '.angular', 'tmp', 'test-results', 'playwright-report']),
  js.configs.recommended,
  { files: ['**/*.{js,mjs}'], languageOptions: { globals: globals.node } },
  {
    files: ['**/*.ts'],
    extends: [typescript.configs.recommended, angular.configs.tsRecommended],
    processor: angular.processInlineTemplates,
  },
  {
    files: ['projects/**/*.ts'],
    ignores: ['**/*.spec.ts', 'projects/http-cache/test/**'],
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
    },
  },
  {
    files: ['projects/http-cache/**/*.ts'],
    ignores: ['**/*.spec.ts', 'projects/http-cache/test/**'],
    rules: {
      'no-restricted-imports': [
        'error',
        ...Object.entries(newerThanAngular19).map(([name, importNames]) => ({
          name,
          importNames,
          message: 'Angular 19.2 lacks it. DOCUMENT is also in @angular/common.',
        })),
      ],
    },
  },
  {
    files: ['**/*.html'],
    extends: [angular.configs.templateRecommended, angular.configs.templateAccessibility],
  },
);

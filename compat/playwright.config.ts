import { defineConfig } from '@playwright/test';
import e2e from '../playwright.config';
import type { Build } from './support/test';

if (!process.env['COMPAT_BUILDS']) throw new Error('Run these tests with `npm run test:compat`.');
const builds: Build[] = JSON.parse(process.env['COMPAT_BUILDS']);

export default defineConfig<object, { build: Build }>({
  ...e2e,
  testDir: '.',
  testIgnore: 'app/**',
  outputDir: '../test-results/compat',
  webServer: undefined,
  projects: builds.map((build) => ({ name: build.name, use: { build } })),
});

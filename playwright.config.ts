import { defineConfig } from '@playwright/test';

const port = process.env['E2E_PORT'] ?? '4400';
const baseURL = `http://127.0.0.1:${port}`;

export default defineConfig({
  testDir: 'e2e',
  fullyParallel: true,
  forbidOnly: true,
  workers: 2,
  reporter: 'list',
  timeout: 60_000,
  expect: { timeout: 15_000 },
  use: {
    baseURL,
    // Playwright waits for an element to stop moving before it clicks.
    reducedMotion: 'reduce',
    launchOptions: {
      executablePath: process.env['CHROME_BIN'],
      args: [
        '--disable-gpu',
        '--disable-quic',
        '--no-first-run',
        '--disable-background-networking',
        '--disable-component-update',
        '--disable-sync',
      ],
    },
  },
  webServer: [
    {
      command: 'node e2e/support/serve.mjs',
      env: { E2E_PORT: port },
      url: `${baseURL}/api/control/state`,
    },
  ],
});

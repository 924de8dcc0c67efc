import { test as base } from '@playwright/test';
import { randomUUID } from 'node:crypto';
import { ApiServer } from './api-server';

export { expect } from '@playwright/test';

/** Gives each test a sandbox of its own on the server, shared by all of its tabs. */
export const test = base.extend<{ server: ApiServer }>({
  server: [
    async ({ context, baseURL }, use) => {
      await context.addCookies([{ name: 'sandbox', value: randomUUID(), url: baseURL }]);
      const server = new ApiServer(context.request);
      await use(server);
      await server.release();
    },
    { auto: true },
  ],
});

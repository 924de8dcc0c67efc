import { request, test } from '@playwright/test';
import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { createApi } from '../../../projects/playground/server/api.mjs';
import { ApiServer } from '../../support/api-server';
import { Device, type DeviceTab } from '../../support/device';
import type { AppOptions } from './app';
import { harnessPage, harnessPath } from './page.mjs';

/** The harness and an API on a server of their own, in a browser whose tabs can be stopped. */
export interface Site {
  readonly device: Device;
  readonly server: ApiServer;
  /** While it is set, the API drops every connection. The page still loads, as an installed app does. */
  isOffline: boolean;
  open(options: AppOptions): Promise<DeviceTab>;
}

export const siteTest = test.extend<{ site: Site }>({
  // eslint-disable-next-line no-empty-pattern -- Playwright reads the pattern to find what a fixture needs.
  site: async ({}, use) => {
    const api = createApi();
    const page: string = await harnessPage();
    const http = createServer((incoming, outgoing) => {
      const url = incoming.url!;
      if (!url.startsWith('/api/')) outgoing.setHeader('Content-Type', 'text/html').end(page);
      else if (site.isOffline && !url.startsWith('/api/control/')) outgoing.destroy();
      else void api(incoming, outgoing);
    });
    await once(http.listen(0, '127.0.0.1'), 'listening');
    const baseURL = `http://127.0.0.1:${(http.address() as AddressInfo).port}`;
    const client = await request.newContext({ baseURL });
    const device = new Device();
    const site: Site = {
      device,
      server: new ApiServer(client),
      isOffline: false,
      open: (options) => device.open(baseURL + harnessPath(options), 'app'),
    };
    await use(site);
    await Promise.all([device.close(), client.dispose()]);
    http.close().closeAllConnections();
  },
});

/** Reloads a tab, and waits until its app has started. */
export async function reload(tab: DeviceTab): Promise<void> {
  await tab.evaluate(() => Reflect.set(globalThis, 'isOld', true));
  await tab.send('Page.reload');
  const hasStarted = () =>
    tab.evaluate(() => 'app' in globalThis && !('isOld' in globalThis)).catch(() => false);
  await test.expect.poll(hasStarted, { intervals: [10] }).toBe(true);
}

/** Halts a tab in a dialog, and gives the function that lets it go on. */
export function halt(tab: DeviceTab): () => Promise<void> {
  const dialog = tab.evaluate(() => confirm('Go on?'));
  return async () => {
    // The dialog may not be open yet.
    await test.expect(() => tab.closeDialog()).toPass({ intervals: [10] });
    await dialog;
  };
}

export function urlsIn(tab: DeviceTab, list: 'pending' | 'failed'): Promise<string[]> {
  return tab.evaluate((list) => app.outbox[list]().map(({ url }) => url), list);
}

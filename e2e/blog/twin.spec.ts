import type { Page } from '@playwright/test';
import type { ApiServer } from '../support/api-server';
import { expect, test } from '../support/playground';
import { type Step, TOUR } from './tour';
import { auditWarnings, Visitor } from './visitor';

interface Visit {
  readonly screens: { step: string; text: string }[];
  /** How many GETs the server had seen after each screen. */
  readonly getCounts: number[];
}

async function countGets(server: ApiServer): Promise<number> {
  const { requests } = await server.state();
  return requests.filter(({ method, status }) => method === 'GET' && status !== 'pending').length;
}

interface TourOptions {
  readonly steps?: readonly Step[];
  /** Waits for the work that goes on behind a screen. */
  readonly beforeNext?: (screen: number) => Promise<void>;
}

async function takeTour(
  page: Page,
  server: ApiServer,
  query: string,
  { steps = TOUR, beforeNext }: TourOptions = {},
): Promise<Visit> {
  const visitor = new Visitor(page);
  const { screens, getCounts }: Visit = { screens: [], getCounts: [] };
  for (const [name, act] of [['open', () => visitor.open(query)] as const, ...steps]) {
    await act(visitor);
    await beforeNext?.(screens.length);
    screens.push({ step: `${screens.length + 1}: ${name}`, text: await visitor.screen() });
    getCounts.push(await countGets(server));
  }
  console.log(`${query}: ${screens.length} screens, ${getCounts.at(-1)} GETs`);
  return { screens, getCounts };
}

test.describe('one tour of the blog', () => {
  // Each visit is compared with those before it.
  test.describe.configure({ mode: 'serial' });
  let uncached: Visit;
  let withoutRules: Visit;

  const gets = ({ getCounts }: Visit) => getCounts.at(-1)!;

  test('shows many different screens with no cache', async ({ page, server }) => {
    uncached = await takeTour(page, server, 'cache=none');
    const texts = uncached.screens.map(({ text }) => text);
    expect(new Set(texts).size).toBeGreaterThanOrEqual(40);
    expect(texts.filter((text) => text.includes('404 There is no such post.'))).toHaveLength(1);
  });

  test('shows the same under withRevalidation, with a quarter fewer GETs', async ({
    page,
    server,
  }) => {
    withoutRules = await takeTour(page, server, 'cache=revalidation');
    expect(withoutRules.screens).toEqual(uncached.screens);
    expect(gets(withoutRules)).toBeLessThanOrEqual(0.75 * gets(uncached));
  });

  test('shows the same under rules, with fewer GETs still', async ({ page, server }) => {
    const withRules = await takeTour(page, server, 'cache=rules');
    expect(withRules.screens).toEqual(uncached.screens);
    expect(gets(withRules)).toBeLessThan(gets(withoutRules));
  });

  test('shows wrong screens without withRevalidation', async ({ page, server }) => {
    // The tour cannot go further, since the old feed lacks the link that comes next.
    const { screens } = await takeTour(page, server, 'cache=plain', { steps: TOUR.slice(0, 23) });
    const wrong = screens.filter(({ text }, index) => text !== uncached.screens[index].text);
    console.log(`cache=plain: ${wrong.length} wrong screens`);
    expect(wrong[0].step).toBe('14: like or unlike Coffee without a cup');
    expect(wrong.at(-1)!.step).toBe('24: follow Following');
  });

  test('leaves the audit no mismatch under the rules', async ({ page, server }) => {
    const warnings = auditWarnings(page);
    const openRequests = new Set<unknown>();
    page.on('request', (request) => openRequests.add(request));
    page.on('requestfinished', (request) => openRequests.delete(request));
    page.on('requestfailed', (request) => openRequests.delete(request));

    // Every hit is repeated, so the server sees as many GETs as with no cache. A write that
    // overlapped a repeat would void it, so each step waits for the repeats of the one before.
    const beforeNext = (screen: number) =>
      expect
        .poll(async () => [await countGets(server), openRequests.size], { intervals: [10] })
        .toEqual([uncached.getCounts[screen], 0]);
    await takeTour(page, server, 'cache=rules&audit=true', { beforeNext });
    expect(warnings).toEqual([]);
  });
});

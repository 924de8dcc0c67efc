import { type RevalidationOptions, withRevalidation } from 'ngx-http-cache';
import { createSite, LOCAL } from '../../test/storages';

describe('under withRevalidation, a page that opens', () => {
  /** The URLs for which it asks the network, although an earlier page has stored them. */
  async function askedAfter(type: NavigationTimingType, options?: RevalidationOptions) {
    const site = createSite(LOCAL);
    await site.fill(['/posts']);
    await site.fill(['/countries'], { ttl: Infinity });
    site.backend.calls.length = 0;
    spyOn(performance, 'getEntriesByType').and.returnValue([{ type } as never]);
    const page = site.open({ features: [withRevalidation(options)] });
    await page.body('/posts');
    await page.body('/countries', { ttl: Infinity });
    return site.backend.calls.map(({ request }) => request.url);
  }

  it('by a reload outdates all but what is kept for ever', async () => {
    expect(await askedAfter('reload')).toEqual(['/posts']);
  });

  it('by a reload outdates nothing with onReload: false', async () => {
    expect(await askedAfter('reload', { onReload: false })).toEqual([]);
  });

  for (const type of ['navigate', 'back_forward'] as const) {
    it(`by a later visit outdates nothing: ${type}`, async () => {
      expect(await askedAfter(type)).toEqual([]);
    });
  }
});

import { openPanel } from '../../test/panel';
import { createSite, INDEXED_DB, STORAGES } from '../../test/storages';

describe('HttpCacheDevtools and the storages', () => {
  for (const kind of STORAGES) {
    it(`lists, opens and deletes what memory does not hold: ${kind.name}`, async () => {
      const site = createSite(kind);
      site.backend.respond = (call) => call.reply(`body of ${call.request.url}`);
      await site.fill(['/a', '/b'], { bucket: 'letters' });
      const panel = openPanel(site.open());
      await panel.drawUntil(() => panel.keys().length === 2);
      expect(panel.rows()[0].slice(1, 3)).toEqual([
        'letters',
        jasmine.stringMatching(/Storage|Db|custom/),
      ]);

      panel.press('/a');
      await panel.shows('body of /a');
      panel.press('Delete /b');
      expect(panel.keys()).toEqual(['/a']);
      await site.holds(1);
    });
  }

  it('shows what another tab stores', async () => {
    const site = createSite(INDEXED_DB);
    await site.fill(['/a']);
    const panel = openPanel(site.open());
    await panel.drawUntil(() => panel.keys().length);
    await site.open().body('/b');
    await panel.drawUntil(() => panel.keys().length > 1);
    expect(panel.keys().sort()).toEqual(['/a', '/b']);
  });
});

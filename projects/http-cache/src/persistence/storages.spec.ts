import { withLocalStorage } from 'ngx-http-cache';
import { createSite, CUSTOM, LOCAL, SESSION } from '../../test/storages';

describe('a storage', () => {
  it('loses only the targets of many deletes at once', async () => {
    const site = createSite(CUSTOM);
    await site.fill(['/kept', '/0', '/499']);
    const { manager } = site.open();
    await Promise.all(Array.from({ length: 500 }, (_, index) => manager.delete(`/${index}`)));
    expect(await site.open().manager.keys()).toEqual(['/kept']);
  });

  it('keeps no reply after a clear by a listener who heard of the room made for it', async () => {
    const site = createSite(LOCAL, { maxEntries: 1 });
    const { get, manager } = site.open();
    manager.events.subscribe(({ type }) => type === 'evict' && manager.clear());
    get('/a');
    get('/b');
    expect(await site.names()).toEqual([]);
  });

  it('takes over an entry when set names it, unless a credential tells whose that is', async () => {
    spyOn(console, 'warn');
    const site = createSite(SESSION);
    const { get, manager } = site.open({ features: [withLocalStorage()] });
    get('/a', { storage: 'memory' });
    get('/b', { storage: 'localStorage' });
    get('/mine', {}, { Authorization: 'Bearer A' });
    for (const key of ['/a', '/b', '/mine']) {
      await manager.set(key, 'new', { storage: 'sessionStorage' });
    }
    expect((await site.open().manager.keys()).sort()).toEqual(['/a', '/b']);
  });
});

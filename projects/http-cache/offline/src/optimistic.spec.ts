import type { HttpContext } from '@angular/common/http';
import { withOptimisticUpdate } from 'ngx-http-cache/resource';
import { Origin, type Tab } from '../../test/outbox';
import { until } from '../../test/time';

for (const stays of [true, false]) {
  describe(`an optimistic update of a queued write, whose caller ${stays ? 'stays' : 'leaves at once'}`, () => {
    let origin: Origin;
    let tab: Tab;
    const shown = () => tab.manager.peek('/list')?.body;

    beforeEach(async () => {
      origin = new Origin();
      origin.goOffline();
      tab = origin.open();
      await tab.manager.set('/list', ['old']);
      const context = withOptimisticUpdate<string[]>('/list', (list) => [...list, 'new']);
      if (stays) await tab.write('new', { context });
      else tab.start('new', { context }).leave();
      await tab.outbox.flush();
    });

    it("stays through failed attempts, and gives way to the server's version", async () => {
      origin.answerWith(503);
      await tab.outbox.flush();
      expect(shown()).toEqual(['old', 'new']);

      origin.goOnline();
      await tab.outbox.flush();
      expect(shown()).toBeUndefined();
      await tab.manager.set('/list', ['old', 'new']);
      expect(shown()).toEqual(['old', 'new']);
    });

    // The attempt that got no answer may have been applied, so the entry answers only offline.
    it('is taken back when the write fails', async () => {
      origin.answerWith(422);
      await tab.outbox.flush();
      origin.goOffline();
      expect(await tab.body('/list')).toEqual(['old']);
    });

    it('is taken back when the write is discarded', async () => {
      await tab.outbox.discard(tab.outbox.pending()[0].id);
      expect(await tab.body('/list')).toEqual(['old']);
    });
  });
}

describe('optimistic updates of a write whose caller leaves', () => {
  const adding = (item: string, context?: HttpContext) =>
    withOptimisticUpdate<string[]>('/list', (list) => [...list, item], context);

  async function offlineTab(outbox = {}) {
    const origin = new Origin();
    origin.goOffline();
    const tab = origin.open({ outbox });
    await tab.manager.set('/list', []);
    return { tab, shown: () => tab.manager.peek<string[]>('/list')!.body! };
  }

  it('all stay, where the write has several', async () => {
    const { tab, shown } = await offlineTab();
    tab.start('new', { context: adding('a', adding('b')) }).leave();
    await tab.outbox.flush();
    expect(shown()).toEqual(jasmine.arrayWithExactContents(['a', 'b']));
  });

  it('are taken back if the outbox is full', async () => {
    const { tab, shown } = await offlineTab({ maxEntries: 1 });
    await tab.write('first');
    tab.start('new', { context: adding('a') }).leave();
    await until(() => tab.errorCodes().length);
    expect(shown()).toEqual([]);
  });

  it('are taken back if the write cannot be stored', async () => {
    const { tab } = await offlineTab();
    await tab.outbox.flush();
    for (const method of ['add', 'put'] as const) {
      spyOn(IDBObjectStore.prototype, method).and.throwError(
        new DOMException('', 'QuotaExceededError'),
      );
    }
    tab.start('new', { context: adding('a') }).leave();
    await until(() => tab.errorCodes().length);
    // The attempt may have outdated the entry by now, which hides it from `peek`.
    expect(await tab.body('/list')).toEqual([]);
  });
});

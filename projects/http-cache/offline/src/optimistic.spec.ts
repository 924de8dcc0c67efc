import { withOptimisticUpdate } from 'ngx-http-cache/resource';
import { Origin, type Tab } from '../../test/outbox';

describe('an optimistic update of a queued write', () => {
  let origin: Origin;
  let tab: Tab;
  const shown = () => tab.manager.peek('/list')?.body;

  beforeEach(async () => {
    origin = new Origin();
    origin.goOffline();
    tab = origin.open();
    await tab.manager.set('/list', ['old']);
    const context = withOptimisticUpdate<string[]>('/list', (list) => [...list, 'new']);
    await tab.write('new', { context });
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

  it('is taken back when the write fails', async () => {
    origin.answerWith(422);
    await tab.outbox.flush();
    expect(shown()).toEqual(['old']);
  });

  it('is taken back when the write is discarded', async () => {
    await tab.outbox.discard(tab.outbox.pending()[0].id);
    expect(shown()).toEqual(['old']);
  });
});

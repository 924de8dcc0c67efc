import { aesGcm } from 'ngx-http-cache/storage';
import { answered, Origin, type Tab } from '../../../test/outbox';
import { freezePage, until } from '../../../test/time';

describe('a write that is made as its page closes', () => {
  let origin: Origin;
  beforeEach(() => (origin = new Origin()));

  const kept = () => Object.keys(localStorage).filter((key) => key.includes(origin.database));

  function inPageHide(tab: Tab, ...write: Parameters<Tab['start']>) {
    let caller!: ReturnType<Tab['start']>;
    // Not on the window, where the test runner and the other parts of the library would hear it.
    const page = document.createElement('div');
    page.addEventListener('pagehide', () => (caller = tab.start(...write)));
    page.dispatchEvent(new Event('pagehide'));
    return caller;
  }

  async function loaded(...options: Parameters<Origin['open']>) {
    const tab = origin.open(...options);
    await tab.outbox.flush();
    return tab;
  }

  it('leaves at once with keepalive, and is not sent again if the page lives on', async () => {
    const tab = await loaded();
    const caller = inPageHide(tab, 'a', { keepalive: true });
    expect(origin.applied.map(({ keepalive }) => keepalive)).toEqual([true]);
    expect((await answered(caller)).bodies).toEqual([{ id: 1 }]);
    await tab.outbox.flush();
    expect([origin.applied.length, tab.results.length, await origin.records()]).toEqual([1, 1, []]);
  });

  it('stays queued under the same key if that attempt fails', async () => {
    const tab = await loaded();
    origin.goOffline();
    expect((await answered(inPageHide(tab, 'a', { keepalive: true }))).sources).toEqual(['queued']);
    origin.goOnline();
    await tab.outbox.flush();
    const keys = origin.backend.calls.map(({ request }) => request.headers.get('Idempotency-Key'));
    expect(keys).toEqual([jasmine.any(String), keys[0]]);
  });

  it('overtakes no older write, and is sent by the next page', async () => {
    origin.goOffline();
    const tab = origin.open();
    await tab.write('a');
    inPageHide(tab, 'b', { keepalive: true });
    inPageHide(tab, 'c');
    // What the page does from here on is lost with it.
    const left = kept().map((key) => [key, localStorage[key]]);
    await until(() => tab.pending().length === 3);
    expect(kept()).toEqual([]);
    for (const { id } of tab.outbox.pending().slice(1)) await tab.outbox.discard(id);
    tab.destroy();
    for (const [key, value] of left) localStorage.setItem(key, value);

    origin.goOnline();
    const tabs = [origin.open(), origin.open()];
    await tabs[0].write('d');
    await Promise.all(tabs.map(({ outbox }) => outbox.flush()));
    expect([origin.appliedBodies, kept()]).toEqual([[...'abcd'], []]);
  });

  it('is kept in order with those that were made just before, and not stored yet', async () => {
    const tab = await loaded();
    tab.start('a');
    inPageHide(tab, 'b');
    const last = tab.start('c');
    const resume = freezePage();
    const left = kept().map((key) => JSON.parse(localStorage[key]));
    left.sort((a, b) => a.order - b.order);
    expect(left.map(({ content }) => JSON.parse(content).request.body.text)).toEqual([...'abc']);

    resume();
    expect((await answered(last)).bodies).toEqual([{ id: 3 }]);
    expect([origin.appliedBodies, kept()]).toEqual([[...'abc'], []]);
  });

  it('is not kept once it has been sent past a broken storage', async () => {
    const tab = await loaded();
    spyOn(IDBObjectStore.prototype, 'put').and.throwError('Broken');
    origin.holdRequests();
    tab.start('a');
    await origin.nextCall();
    freezePage()();
    expect(kept()).toEqual([]);
  });

  it('keeps its place if the next page cannot queue it at first', async () => {
    const tab = await loaded();
    const caller = inPageHide(tab, 'a');
    const [key] = kept();
    const value = localStorage[key];
    localStorage.removeItem(key);
    await answered(caller);
    tab.destroy();
    localStorage.setItem(key, value);

    const put = spyOn(IDBObjectStore.prototype, 'put').and.throwError('Busy');
    const next = origin.open();
    await until(() => next.errors().length);
    put.and.callThrough();
    await next.write('b');
    expect([origin.appliedBodies, kept()]).toEqual([['a', 'b'], []]);
  });

  it('is not queued again by a page that comes back after the next one has taken it', async () => {
    const tab = await loaded();
    const caller = inPageHide(tab, 'a');
    localStorage.removeItem(kept()[0]);
    expect((await answered(caller)).sources).toEqual(['queued']);
    await tab.outbox.flush();
    expect(origin.backend.calls).toEqual([]);
  });

  it('supersedes nothing if another page has taken it', async () => {
    origin.goOffline();
    const tab = await loaded({ outbox: { supersedes: () => true } });
    await tab.write('newer');
    const caller = inPageHide(tab, 'taken');
    localStorage.removeItem(kept()[0]);
    await answered(caller);
    expect(tab.pending()).toEqual(['newer']);
  });

  it('is queued once, and ahead of what another open tab writes next', async () => {
    const [closing, staying] = [await loaded(), await loaded()];
    inPageHide(closing, 'a');
    await staying.write('b');
    await Promise.all([closing.outbox.flush(), staying.outbox.flush()]);
    expect(origin.appliedBodies).toEqual(['a', 'b']);
  });

  it('is never kept in the clear by an encrypted outbox', async () => {
    const tab = await loaded({ outbox: { encryption: aesGcm({ secret: 's', iterations: 1 }) } });
    const caller = inPageHide(tab, 'a');
    expect(kept()).toEqual([]);
    await answered(caller);
  });

  it('goes without keepalive if its body is over the quota of that', async () => {
    const tab = await loaded();
    for (const size of [65_536, 65_538]) await tab.write('ü'.repeat(size / 2), { keepalive: true });
    expect(origin.applied.map(({ keepalive }) => keepalive)).toEqual([true, false]);
  });
});

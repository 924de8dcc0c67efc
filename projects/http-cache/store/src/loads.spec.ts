import { TestBed } from '@angular/core/testing';
import { of } from 'rxjs';
import { afterThisSpec, deferred, uniqueName } from '../../test/storage-tools';
import { collect, storeSite } from '../../test/store-tools';
import { fakeClock, until } from '../../test/time';
import { defineStore } from './define-store';

for (const kind of ['sync', 'async'] as const) {
  describe(`getOrLoad on a ${kind} storage`, () => {
    let site: ReturnType<typeof storeSite>;
    let store: ReturnType<typeof open>;
    let answer: ReturnType<typeof deferred<string[]>>;
    let loader: jasmine.Spy;
    const open = () => site.open({ defaults: { list: [] as string[] } });
    const started = () => until(() => loader.calls.any());

    beforeEach(() => {
      site = storeSite(kind);
      store = open();
      answer = deferred();
      loader = jasmine.createSpy().and.returnValue(answer.promise);
    });

    it('shares one load, gives each caller a copy, and stores the value', async () => {
      const calls = [store.getOrLoad('list', loader), store.getOrLoad('list', loader)];
      await started();
      calls.push(store.getOrLoad('list', loader));
      answer.resolve(['loaded']);
      const lists = await Promise.all(calls);
      expect(lists).toEqual([['loaded'], ['loaded'], ['loaded']]);
      expect(new Set(lists).size).toBe(3);
      expect(await open().getOrLoad('list', loader)).toEqual(['loaded']);
      expect(loader).toHaveBeenCalledTimes(1);
    });

    it('takes an observable, and loads again after the ttl', async () => {
      const clock = fakeClock();
      expect(await store.getOrLoad('list', () => of(['a']), { ttl: 10 })).toEqual(['a']);
      clock.advance(10);
      expect(await store.getOrLoad('list', () => ['b'])).toEqual(['b']);
    });

    it('gives a failure to every caller, and does not keep it', async () => {
      const calls = [store.getOrLoad('list', loader), store.getOrLoad('list', loader)];
      await store.has('list');
      await started();
      answer.reject(new Error('Offline.'));
      await Promise.all(calls.map((call) => expectAsync(call).toBeRejectedWithError('Offline.')));
      expect(await store.getOrLoad('list', () => ['b'])).toEqual(['b']);
    });

    it('rejects if the value cannot be stored', async () => {
      spyOn(site.driver, 'set').and.throwError('Full.');
      await expectAsync(store.getOrLoad('list', () => ['a'])).toBeRejectedWithError('Full.');
    });

    it('yields to a value that is set meanwhile, in any tab', async () => {
      const call = store.getOrLoad('list', loader);
      await started();
      await open().set('list', ['set']);
      answer.resolve(['loaded']);
      expect([await call, await store.get('list')]).toEqual([['set'], ['set']]);
    });

    it('gives a one-use value that is set meanwhile to one of its callers', async () => {
      const calls = [store.getOrLoad('list', loader), store.getOrLoad('list', loader)];
      await started();
      await store.set('list', ['once'], { oneUse: true });
      answer.resolve(['loaded']);
      expect(await Promise.all(calls)).toEqual([['once'], ['loaded']]);
    });

    it('shows the loaded value in views by the time it resolves', async () => {
      const list = store.signal('list');
      await store.getOrLoad('list', () => ['a']);
      expect(list()).toEqual(['a']);
    });

    for (const removal of ['delete', 'clear'] as const) {
      it(`is neither joined nor stored after a ${removal}`, async () => {
        const call = store.getOrLoad('list', loader);
        await store[removal]('list');
        const later = deferred<string[]>();
        const laterCall = store.getOrLoad('list', () => later.promise);
        answer.resolve(['old']);
        expect([await call, await store.has('list')]).toEqual([['old'], false]);
        later.resolve(['new']);
        expect(await laterCall).toEqual(['new']);
      });
    }

    it('is not stored after a clear in another tab', async () => {
      const seen = collect(store.watch('list'));
      const call = store.getOrLoad('list', loader);
      await started();
      const other = open();
      await other.clear();
      // Messages keep their order, so seeing this value means that the clear was heard.
      await other.set('list', ['marker'], { ttl: 60_000 });
      await until(() => seen.length === 2);
      fakeClock().advance(60_000);
      answer.resolve(['old']);
      await call;
      expect(await store.has('list')).toBeFalse();
    });
  });
}

for (const storage of ['sessionStorage', 'memory'] as const) {
  it(`getOrLoad on ${storage} is stored despite a clear in another tab, which has its own`, async () => {
    const name = uniqueName();
    const options = { name, storage, defaults: { count: 0 } };
    const store = TestBed.inject(defineStore(options));
    afterThisSpec(() => store.clear());
    const answer = deferred<number>();
    const call = store.getOrLoad('count', () => answer.promise);

    // Channels hear a message in the order in which they were opened.
    const channel = new BroadcastChannel(`ngx-http-cache-store:"${name}"`);
    afterThisSpec(() => channel.close());
    const heard = new Promise((resolve) => (channel.onmessage = resolve));
    await TestBed.inject(defineStore(options)).clear();
    await heard;
    answer.resolve(1);
    await call;
    expect(await store.get('count')).toBe(1);
  });
}

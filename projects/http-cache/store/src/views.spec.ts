import { Component, computed, effect, inject, model, NgZone } from '@angular/core';
import { TestBed } from '@angular/core/testing';
import { uniqueName, withCode } from '../../test/storage-tools';
import { collect, reportedErrors, storeSite } from '../../test/store-tools';
import { fakeClock, passTime, pause, until } from '../../test/time';
import { defineStore } from './define-store';

const defaults = { count: 0, list: [] as number[] };

for (const kind of ['indexedDb', 'localStorage'] as const) {
  describe(`views of a store on ${kind}`, () => {
    let site: ReturnType<typeof storeSite>;
    const open = () => site.open({ defaults });
    beforeEach(() => (site = storeSite(kind)));

    it('watch gives the stored value, then each change of it', async () => {
      await open().set('count', 1);
      const store = open();
      const seen = collect(store.watch('count'));
      await store.set('count', 2);
      await store.set('count', 2);
      await store.set('list', [1]);
      await store.delete('count');
      await store.set('count', 3);
      await store.clear();
      expect(seen).toEqual([1, 2, 0, 3, 0]);
    });

    it('follow another tab', async () => {
      const [store, other] = [open(), open()];
      const count = store.signal('count');
      const seen = collect(store.watch('count'));
      await until(() => seen.length);
      other.signal('count').set(5);
      await until(() => count() === 5);
      await other.clear();
      await until(() => count() === 0);
      expect(seen).toEqual([0, 5, 0]);
    });

    it('a signal shows its writes at once, never an older one, and stores them', async () => {
      const store = open();
      const count = store.signal('count');
      const shown = new Set<number>();
      store.watch('count').subscribe(() => queueMicrotask(() => shown.add(count())));
      for (const value of [1, 2, 3]) count.set(value);
      expect(count()).toBe(3);
      expect(await store.get('count')).toBe(3);
      expect([...shown]).toEqual([3]);
      await store.set('count', 4);
      expect(count()).toBe(4);
    });

    it('an update builds on the stored value, also before that is read', async () => {
      await open().set('list', [1]);
      const store = open();
      const list = store.signal('list');
      list.update((items) => [...items, 2]);
      list.update((items) => [...items, 3]);
      expect(await store.get('list')).toEqual([1, 2, 3]);
      expect(list()).toEqual([1, 2, 3]);
    });

    it('no update is lost among tabs', async () => {
      const tabs = [open(), open(), open()];
      for (let round = 0; round < 4; round++) {
        for (const tab of tabs) tab.signal('count').update((count) => count + 1);
      }
      await Promise.all(tabs.map((tab) => tab.has('count')));
      await until(() => tabs.every((tab) => tab.signal('count')() === 12));
      expect(await open().get('count')).toBe(12);
    });
  });
}

describe('views of a store', () => {
  it('need no wait on a synchronous storage, and can be made inside a computed', async () => {
    const site = storeSite();
    await site.open({ defaults }).set('count', 4);
    const store = site.open({ defaults });
    const double = computed(() => store.signal('count')() * 2);
    expect(double()).toBe(8);
    store.signal('count').set(5);
    expect([double(), site.open({ defaults }).signal('count')()]).toEqual([10, 5]);
  });

  it('do not make an effect depend on what it writes', () => {
    const count = storeSite().open({ defaults }).signal('count');
    TestBed.runInInjectionContext(() => effect(() => count.update((value) => value + 1)));
    TestBed.tick();
    count.set(10);
    TestBed.tick();
    expect(count()).toBe(10);
  });

  it('keep the object that was set, and call an updater once', async () => {
    const store = storeSite('async').open({ defaults });
    const list = [1];
    const change = jasmine.createSpy().and.returnValue(list);
    store.signal('list').update(change);
    await store.has('list');
    expect(store.signal('list')()).toBe(list);
    expect(change).toHaveBeenCalledTimes(1);
  });

  it('bind two ways in a template', async () => {
    const token = defineStore({ name: uniqueName(), defaults, storage: 'memory' });
    @Component({
      selector: 'http-cache-stepper',
      template: '<button (click)="value.set(7)">=</button>',
    })
    class Stepper {
      readonly value = model(0);
    }
    @Component({
      imports: [Stepper],
      template: '<http-cache-stepper [(value)]="count" />{{ count() }}',
    })
    class Host {
      readonly count = inject(token).signal('count');
    }
    const fixture = TestBed.createComponent(Host);
    await fixture.whenStable();
    fixture.nativeElement.querySelector('button').click();
    await fixture.whenStable();
    expect(fixture.nativeElement.textContent).toBe('=7');
    expect(await TestBed.inject(token).get('count')).toBe(7);
  });

  it('take back and report a write that fails, even one made in place', async () => {
    const errors = reportedErrors();
    const site = storeSite('async');
    const store = site.open({ defaults });
    const list = store.signal('list');
    await store.set('list', [1]);
    const seen = collect(store.watch('list'));
    spyOn(site.driver, 'set').and.throwError('Full.');
    list.update((items) => (items.push(2), items));
    expect(list()).toEqual([1, 2]);
    await until(() => errors.length);
    expect([list(), seen, errors]).toEqual([[1], [[1]], [new Error('Full.')]]);
  });

  it('show the default for an unusable record, report it, and do not update over it', () => {
    const errors = reportedErrors();
    const site = storeSite();
    site.plant('count', 'rubbish');
    const count = site.open({ defaults }).signal('count');
    count.update((value) => value + 1);
    expect([count(), Object.values(site.dump())]).toEqual([0, ['rubbish']]);
    return until(() => errors.length === 2).then(() =>
      expect(errors).toEqual([withCode(505), withCode(505)]),
    );
  });

  it('return to the default when a value ends, also weeks later', async () => {
    fakeClock(0);
    const store = storeSite().open({ defaults });
    const count = store.signal('count');
    const ttl = 2 ** 32;
    await store.set('count', 1, { ttl });
    count.update((value) => value + 1);
    passTime(ttl - 1);
    expect(count()).toBe(2);
    passTime(1);
    expect(count()).toBe(0);
  });

  it('do not use up a one-use value, and see it go', async () => {
    const store = storeSite().open({ defaults });
    await store.set('count', 1, { oneUse: true });
    const seen = collect(store.watch('count'));
    expect(await store.get('count')).toBe(1);
    expect(seen).toEqual([1, 0]);
  });

  it('end on the latest value when a watcher writes', async () => {
    const store = storeSite().open({ defaults });
    store.watch('count').subscribe((count) => count > 10 && store.set('count', 10));
    const seen = collect(store.watch('count'));
    await store.set('count', 99);
    expect(seen).toEqual([0, 10]);
  });

  it('keep a value that a watcher writes in answer to a clear', async () => {
    const store = storeSite().open({ defaults });
    await store.set('count', 1);
    store.watch('count').subscribe((count) => count === 0 && store.set('list', [7]));
    const list = store.signal('list');
    await store.clear();
    expect([list(), await store.get('list')]).toEqual([[7], [7]]);
  });

  it('restart the idle time with an update, and keep the ttl', async () => {
    const clock = fakeClock();
    const store = storeSite().open({ defaults });
    await store.set('count', 0, { idle: 1000, ttl: 2500 });
    const counts = [1, 2, 3].map(() => {
      clock.advance(900);
      store.signal('count').update((count) => count + 1);
      return store.signal('count')();
    });
    expect(counts).toEqual([1, 2, 1]);
  });

  it('return to the default within a minute of waking, if the value ended in a sleep', async () => {
    const clock = fakeClock();
    const store = storeSite().open({ defaults });
    const count = store.signal('count');
    await store.set('count', 1, { ttl: 3_600_000 });
    // Timers stand still while a device sleeps.
    clock.advance(3_600_000);
    passTime(60_000, { movesDate: false });
    expect(count()).toBe(0);
  });

  it('catch up when localStorage shows a write later than its message', () => {
    const site = storeSite();
    const count = site.open({ defaults }).signal('count');
    // A driver may put a prefix of its own in front, as Capacitor's does.
    for (const [value, driverPrefix] of ['', 'CapacitorStorage.'].entries()) {
      site.plant('count', `{"format":1,"key":"count","version":1,"value":${value + 1}}`);
      const key = driverPrefix + Object.keys(site.dump())[0];
      dispatchEvent(new StorageEvent('storage', { key }));
      expect(count()).toBe(value + 1);
    }
  });

  it('emit inside the Angular zone', async () => {
    const store = storeSite().open({ defaults });
    const seen = collect(store.watch('count'));
    const run = spyOn(TestBed.inject(NgZone), 'run');
    await store.set('count', 1);
    expect(seen).toEqual([0]);
    run.calls.first().args[0]();
    expect(seen).toEqual([0, 1]);
  });

  for (const event of [
    () => new PageTransitionEvent('pageshow', { persisted: true }),
    () => new StorageEvent('storage', { key: null }),
  ]) {
    it(`catch up on ${event().type}`, () => {
      const site = storeSite();
      const count = site.open({ defaults }).signal('count');
      site.plant('count', '{"format":1,"key":"count","version":1,"value":8}');
      dispatchEvent(event());
      expect(count()).toBe(8);
    });
  }

  it('cost nothing once nobody watches', async () => {
    const site = storeSite();
    const store = site.open({ defaults });
    await store.set('count', 1, { ttl: 20 });
    store.watch('count').subscribe().unsubscribe();
    const get = spyOn(site.driver, 'get').and.callThrough();
    dispatchEvent(new StorageEvent('storage'));
    passTime(40);
    await pause();
    expect(get).not.toHaveBeenCalled();
  });

  it('complete when the application ends', () => {
    const complete = jasmine.createSpy();
    storeSite().open({ defaults }).watch('count').subscribe({ complete });
    TestBed.resetTestingModule();
    expect(complete).toHaveBeenCalled();
  });
});

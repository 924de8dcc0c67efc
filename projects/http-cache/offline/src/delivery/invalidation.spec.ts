import { TestBed } from '@angular/core/testing';
import {
  CacheBucket,
  type CacheTarget,
  ɵcore as core,
  withInvalidation,
  withStorage,
} from 'ngx-http-cache';
import { cachedResource } from 'ngx-http-cache/resource';
import { FakeBackend } from '../../../test/backend';
import { Origin, type Tab } from '../../../test/outbox';
import { ScriptedDriver } from '../../../test/scripted-driver';
import { passTime, until } from '../../../test/time';

describe('the invalidation of a queued write', () => {
  const KEYS = ['/todos?page=1', '/list', '/other'];
  const anonymous = new CacheBucket();
  let origin: Origin;
  beforeEach(() => {
    origin = new Origin();
    origin.goOffline();
  });

  function fill({ manager }: Tab) {
    for (const key of KEYS)
      manager.set(key, 1, { bucket: key === '/list' ? ['l', anonymous] : [] });
  }
  const cached = ({ manager }: Tab) => KEYS.filter((key) => manager.peek(key));

  const targets: [name: string, target: CacheTarget, leftAfterReload: string[]][] = [
    ['a key', '/list', ['/other']],
    ['a bucket', { bucket: 'l' }, ['/other']],
    ['a prefix', { prefix: '/li' }, ['/other']],
    ['a RegExp', /LIST$/i, ['/other']],
    ['a predicate', (key) => key === '/list', []],
    ['an anonymous bucket', anonymous, []],
  ];
  for (const [name, target, leftAfterReload] of targets) {
    it(`waits for the delivery, with ${name}`, async () => {
      const tab = origin.open();
      fill(tab);
      await tab.write('a', { context: withInvalidation(target) });
      expect(cached(tab)).toEqual(KEYS);
      origin.goOnline();
      await tab.outbox.flush();
      expect(cached(tab)).toEqual(['/other']);
    });

    it(`outlives a reload, with ${name}`, async () => {
      const tab = origin.open();
      await tab.write('a', { context: withInvalidation(target) });
      tab.destroy();
      origin.goOnline();
      const reloaded = origin.open();
      fill(reloaded);
      await reloaded.outbox.flush();
      expect(cached(reloaded)).toEqual(leftAfterReload);
    });
  }

  it('runs before the outcome is told, when another tab delivers', async () => {
    const offline = new FakeBackend();
    offline.respond = (call) => call.fail();
    const tab = origin.open({ backend: offline });
    fill(tab);
    const seen: unknown[] = [];
    const onOutbox = (fate) => fate.subscribe((outcome) => seen.push(outcome, cached(tab)));
    await tab.write('a', { context: core.withMarks(withInvalidation('/list'), { onOutbox }) });

    origin.goOnline();
    origin.open();
    await until(() => seen.length);
    expect(seen).toEqual(['delivered', ['/other']]);
  });

  it('refreshes a view without blanking it, when it has to drop everything', async () => {
    const tab = origin.open();
    await tab.write('a', { context: withInvalidation(() => true) });
    tab.destroy();
    origin.backend.respond = (call) => call.request.method === 'POST' && origin.accept(call);
    const { injector, manager, outbox } = origin.open();
    void manager.set('/list', 'old');
    const view = cachedResource(() => '/list', { injector });
    TestBed.tick();

    await outbox.flush();
    TestBed.tick();
    expect((await origin.nextCall()).request.url).toBe('/list');
    expect(view.value()).toBe('old');
  });

  describe('in a slow storage', () => {
    let driver: ScriptedDriver;
    let tab: Tab;

    beforeEach(async () => {
      driver = new ScriptedDriver();
      tab = origin.open({ features: [withStorage('slow', () => driver)] });
      await tab.manager.set('/list', 'old');
      driver.holds = (method) => method === 'set';
      origin.goOnline();
      await tab.write('a', { context: withInvalidation('/list') });
      await until(() => driver.held.length);
    });

    it('is durable before the write is removed, so that a crash repeats it', async () => {
      await origin.records(); // A removal that had begun would be over after this.
      expect(await origin.records()).toHaveSize(1);

      driver.release();
      await tab.outbox.flush();
      expect(await origin.records()).toEqual([]);
      await until(() => ![...driver.data.keys()].some((key) => key.includes('|cache|')));
    });

    it('does not block the queue', async () => {
      passTime(1000);
      await tab.outbox.flush();
      expect(await origin.records()).toEqual([]);
    });
  });
});

import { ApplicationRef, PLATFORM_ID } from '@angular/core';
import { TestBed } from '@angular/core/testing';
import { createApp } from '../../test/app';
import { mount, settle } from '../../test/mount';
import { fakeClock, passTime } from '../../test/time';

const everything = { refreshOnFocus: true, refreshOnReconnect: true, refreshInterval: 500 };
const focus = () => window.dispatchEvent(new Event('focus'));

describe('a cachedResource and the page', () => {
  let visibility: DocumentVisibilityState;
  const turn = (state: DocumentVisibilityState) => {
    visibility = state;
    document.dispatchEvent(new Event('visibilitychange'));
  };

  beforeEach(() => {
    visibility = 'visible';
    spyOnProperty(document, 'visibilityState').and.callFake(() => visibility);
    fakeClock();
  });

  it('becomes stale when the shorter ttl ends, without a request', () => {
    const app = createApp();
    app.backend.count();
    const [writer, reader] = [1000, 400].map((ttl) => mount(app, '/todos', { ttl }));
    passTime(400);
    expect([writer.isStale(), reader.isStale()]).toEqual([false, true]);
    passTime(600);
    expect([writer.isStale(), app.backend.calls.length]).toEqual([true, 1]);
  });

  it('stays fresh for a ttl longer than any timer', () => {
    const app = createApp();
    app.backend.count();
    const todos = mount(app, '/todos', { ttl: 2 ** 32 });
    passTime(2 ** 32 - 1);
    expect(todos.isStale()).toBeFalse();
    passTime(1);
    expect(todos.isStale()).toBeTrue();
  });

  it('refreshes on focus in the background, once for all views', () => {
    const app = createApp();
    const views = [1, 2].map(() => mount(app, '/todos', { refreshOnFocus: true }));
    app.backend.last.reply(['old']);
    const shown = views[0].value();
    turn('hidden');
    expect(app.backend.open).toEqual([]);

    turn('visible');
    focus();
    expect(app.backend.calls.length).toBe(2);
    expect([views[0].isLoading(), views[0].isRefreshing()]).toEqual([false, true]);
    expect(views[0].value()).toBe(shown);
    app.backend.last.reply(['new']);
    expect(views.map((view) => view.value())).toEqual([['new'], ['new']]);
  });

  it("leaves a fresh value alone under 'stale', and any value by default", () => {
    const app = createApp();
    app.backend.count();
    const todos = mount(app, '/todos', { ttl: 100, refreshOnFocus: 'stale' });
    mount(app, '/other', { ttl: 100 });
    focus();
    expect(todos.value()).toBe(1);
    passTime(100);
    focus();
    expect([todos.value(), app.backend.calls.length]).toEqual([3, 3]);
  });

  it('recovers from an error on reconnect', () => {
    const app = createApp();
    const todos = mount(app, '/todos', { refreshOnReconnect: 'stale' });
    app.backend.last.fail();
    window.dispatchEvent(new Event('online'));
    app.backend.last.reply('back');
    expect(todos.snapshot()).toEqual({ status: 'resolved', value: 'back' });
  });

  it('polls after each answer or failure, never on top of a request or while hidden', () => {
    const app = createApp();
    mount(app, '/todos', { refreshInterval: 500 });
    passTime(1200);
    app.backend.last.reply(1);
    passTime(499);
    expect(app.backend.calls.length).toBe(1);
    passTime(1);
    app.backend.last.fail();
    turn('hidden');
    passTime(2000);
    expect(app.backend.calls.length).toBe(2);
    turn('visible');
    passTime(500);
    expect(app.backend.calls.length).toBe(3);
  });

  it('polls once for views that were mounted at different times', async () => {
    const app = createApp();
    app.backend.count();
    mount(app, '/todos', { refreshInterval: 500 });
    passTime(200);
    const later = mount(app, '/todos', { refreshInterval: 500 });
    app.backend.respond = undefined;
    for (const wait of [300, 500, 500]) {
      passTime(wait);
      app.backend.last.reply({ wait });
      await settle();
    }
    expect([app.backend.calls.length, later.value()]).toEqual([4, { wait: 500 }]);
  });

  it('leaves the app stable while it waits, and not between an invalidation and its reply', async () => {
    const app = createApp();
    let isStable = false;
    TestBed.inject(ApplicationRef).isStable.subscribe((value) => (isStable = value));
    mount(app, '/todos', everything);
    app.backend.last.reply(1);
    await settle();
    // Change detection counts as work too, and its timer is fake here.
    TestBed.tick();
    expect(isStable).toBeTrue();
    void app.manager.delete('/todos');
    TestBed.tick();
    expect(isStable).toBeFalse();
    await settle();
    expect(isStable).toBeFalse();
  });

  /** Counts the listeners and timers that are set from now on, and still there. */
  function watchLeftovers() {
    const spies = (target, ...names: string[]) =>
      names.map((name) => spyOn(target, name).and.callThrough());
    const pairs = [
      spies(window, 'setInterval', 'clearInterval'),
      spies(window, 'addEventListener', 'removeEventListener'),
      spies(document, 'addEventListener', 'removeEventListener'),
    ];
    return () => pairs.map(([on, off]) => on.calls.count() - off.calls.count());
  }

  it('leaves no listener, timer or request behind', async () => {
    const app = createApp();
    TestBed.tick();
    const leftovers = watchLeftovers();
    const todos = mount(app, '/todos', everything);
    app.backend.last.reply(1);
    todos.reload();
    expect(leftovers()).toEqual([2, 3, 1]);

    void app.manager.delete('/todos');
    todos.unmount();
    await settle();
    expect(leftovers()).toEqual([0, 0, 0]);
    expect([app.backend.open, todos.status(), todos.reload()]).toEqual([[], 'idle', false]);
  });

  it('sets no listener or timer on a server', () => {
    const app = createApp({ providers: [{ provide: PLATFORM_ID, useValue: 'server' }] });
    app.backend.count();
    TestBed.tick();
    const leftovers = watchLeftovers();
    expect(mount(app, '/todos', everything).value()).toBe(1);
    expect(leftovers()).toEqual([0, 0, 0]);
  });
});

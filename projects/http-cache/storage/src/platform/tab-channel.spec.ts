import { NgZone, PLATFORM_ID, type Provider } from '@angular/core';
import { blocked, inOwnInjector, override, uniqueName } from '../../../test/storage-tools';
import { pause, until } from '../../../test/time';
import { TabChannel } from './tab-channel';

describe('TabChannel', () => {
  let name: string;
  beforeEach(() => (name = uniqueName()));

  function openTab(providers: Provider[] = []) {
    const heard: unknown[] = [];
    const listener = {
      message: (message: unknown) => heard.push(message),
      resumed: () => heard.push('resumed'),
    };
    const { made, destroy } = inOwnInjector(() => new TabChannel(name, listener), providers);
    return { heard, destroy, post: (message: unknown) => made.post(message) };
  }
  const page = (type: string, persisted = true) =>
    dispatchEvent(new PageTransitionEvent(type, { persisted }));

  it('reaches the others, in order, and not itself', async () => {
    const [a, b] = [openTab(), openTab()];
    a.post({ n: 1 });
    a.post({ n: 2 });
    await until(() => b.heard.length === 2);
    expect(b.heard).toEqual([{ n: 1 }, { n: 2 }]);
    expect(a.heard).toEqual([]);
  });

  it('stops hearing once destroyed, but can still post', async () => {
    const [gone, a, b] = [openTab(), openTab(), openTab()];
    gone.destroy();
    page('pageshow');
    a.post('hello');
    gone.post('goodbye');
    await until(() => b.heard.includes('hello') && b.heard.includes('goodbye'));
    expect(gone.heard).toEqual([]);
  });

  it('is closed while the page is hidden, and says so when it returns', async () => {
    const sleeper = openTab();
    page('pagehide');
    const [a, b] = [openTab(), openTab()];
    a.post('missed');
    sleeper.post('last words');
    await until(() => b.heard.length === 2);

    page('pageshow', false);
    expect(sleeper.heard).toEqual([]);
    page('pageshow');
    a.post('again');
    await until(() => sleeper.heard.includes('again'));
    expect(sleeper.heard).toEqual(['resumed', 'again']);
  });

  it('listens outside the Angular zone', () => {
    const listen = spyOn(BroadcastChannel.prototype, 'addEventListener');
    const runOutsideAngular = jasmine.createSpy();
    openTab([{ provide: NgZone, useValue: { runOutsideAngular } }]);
    expect(listen).not.toHaveBeenCalled();
    runOutsideAngular.calls.first().args[0]();
    expect(listen).toHaveBeenCalled();
  });

  it('does not throw on a message that cannot be cloned', () => {
    expect(() => openTab().post(() => 1)).not.toThrow();
  });

  for (const [state, get] of [
    ['missing', () => undefined],
    ['blocked', blocked],
  ] as const) {
    it(`does nothing where BroadcastChannel is ${state}`, () => {
      override(window, 'BroadcastChannel', get);
      expect(() => openTab().post('hello')).not.toThrow();
    });
  }

  it('touches no browser global on a server', async () => {
    const touched = jasmine.createSpy();
    override(window, 'BroadcastChannel', touched);
    const listen = spyOn(window, 'addEventListener');
    openTab([{ provide: PLATFORM_ID, useValue: 'server' }]).post('hello');
    await pause();
    expect(touched).not.toHaveBeenCalled();
    expect(listen).not.toHaveBeenCalled();
  });
});

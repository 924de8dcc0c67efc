import { HttpEventType, HttpResponse } from '@angular/common/http';
import { of } from 'rxjs';
import type { ReplyInit } from '../../../test/backend';
import { answered, Origin, type Tab, type TabOptions } from '../../../test/outbox';
import { blockPage, fakeClock, passTime, until } from '../../../test/time';
import { watch } from '../../../test/watch';

describe('a write that is never answered', () => {
  const NOON = 'Tue, 01 Jan 2030 12:00:00 GMT';
  let origin: Origin;
  let readReply: ReplyInit;
  beforeEach(() => {
    origin = new Origin();
    readReply = {};
    fakeClock(Date.parse(NOON) - 500);
    origin.backend.respond = (call) => {
      if (call.request.method === 'GET') call.reply(1, readReply);
      else if (call.request.body === 'stuck') call.fail();
      else origin.accept(call);
    };
  });

  const read = (tab: Tab, url = '/other') => watch(tab.http.get(url, { observe: 'response' }));
  async function stuckTab(options?: TabOptions) {
    const tab = origin.open({ outbox: { maxAttempts: 2 }, ...options });
    await tab.write('stuck');
    return tab;
  }
  async function attemptsAfterRead(tab: Tab, url?: string) {
    read(tab, url);
    await tab.outbox.flush();
    return tab.outbox.pending()[0].attempts;
  }

  it('fails while its origin answers others, and frees the queue', async () => {
    const tab = await stuckTab();
    await tab.write('next');
    expect(await attemptsAfterRead(tab)).toBe(1);
    await tab.outbox.flush();
    expect([tab.outbox.pending()[0].attempts, tab.outbox.state()]).toEqual([1, 'waiting']);

    tab.get('/cached');
    await tab.outbox.flush();
    expect([tab.failed(), origin.appliedBodies]).toEqual([['stuck'], ['next']]);
  });

  const replies: [name: string, attempts: number, reply: ReplyInit][] = [
    ['an error', 1, { status: 404 }],
    ['no-store', 1, { headers: { 'Cache-Control': 'no-store', 'Last-Modified': NOON } }],
    ['max-age, dated now', 1, { headers: { 'Cache-Control': 'max-age=60', Date: NOON } }],
    ['max-age, undated', 0, { headers: { 'Cache-Control': 'max-age=60' } }],
    [
      'max-age, dated before',
      0,
      { headers: { 'Cache-Control': 'max-age=60', Date: NOON.replace('12:00:00', '11:59:59') } },
    ],
    ['a lifetime that a browser may guess', 0, { headers: { 'Last-Modified': NOON } }],
    ['status 0', 0, { status: 0 }],
    ['a 504', 0, { status: 504 }],
  ];
  for (const [name, attempts, reply] of replies) {
    it(`${attempts ? 'counts' : 'does not count'} after a read with ${name}`, async () => {
      readReply = reply;
      expect(await attemptsAfterRead(await stuckTab())).toBe(attempts);
    });
  }

  it('does not count after a hit, or an answer from another origin or an interceptor', async () => {
    const mock = (request, next) =>
      request.url === '/mock' ? of(new HttpResponse()) : next(request);
    const tab = await stuckTab({ after: [mock] });
    await tab.manager.set('/cached', 1);
    tab.get('/cached');
    read(tab, '/mock');
    expect(await attemptsAfterRead(tab, 'https://other.example/')).toBe(0);
  });

  it('needs the date of an answer where a service worker may have given it', async () => {
    spyOnProperty(navigator.serviceWorker, 'controller').and.returnValue({} as never);
    const tab = await stuckTab();
    expect(await attemptsAfterRead(tab)).toBe(0);
    readReply = { headers: { Date: NOON } };
    expect(await attemptsAfterRead(tab)).toBe(1);
  });

  describe('because its attempt hangs', () => {
    async function hang(...write: Parameters<Tab['start']>) {
      origin.holdRequests();
      const tab = origin.open({ outbox: { maxAttempts: 1 } });
      const caller = tab.start(...write);
      const call = await origin.nextCall();
      expect(tab.outbox.state()).toBe('sending');
      return { tab, caller, call };
    }

    it('is given up after a minute without progress, which counts as status 0 does', async () => {
      const { tab, caller, call } = await hang('a');
      passTime(59_000);
      call.subscriber.next({ type: HttpEventType.UploadProgress, loaded: 1 });
      passTime(59_000);
      expect(call.isAborted).toBeFalse();
      passTime(1000);
      expect((await answered(caller)).sources).toEqual(['queued']);

      read(tab);
      origin.backend.last.reply(1);
      void tab.outbox.flush();
      await origin.nextCall();
      passTime(60_000);
      await until(() => tab.failed().length);
      expect(tab.outbox.state()).toBe('idle');
    });

    it('is not given up because the page was halted', async () => {
      const { call } = await hang('a');
      blockPage(600_000);
      expect(call.isAborted).toBeFalse();
    });

    it('has time for a large upload', async () => {
      const { call } = await hang(new Blob([new Uint8Array(400_000)]));
      passTime(159_000);
      expect(call.isAborted).toBeFalse();
      passTime(1000);
      expect(call.isAborted).toBeTrue();
    });

    it('is left to a timeout of its own', async () => {
      const { call } = await hang('a', { timeout: 600_000 });
      passTime(599_000);
      expect(call.isAborted).toBeFalse();
    });

    it('is given up if it hangs in beforeReplay', async () => {
      const beforeReplay = jasmine.createSpy().and.returnValue(new Promise(() => undefined));
      const tab = origin.open({ outbox: { beforeReplay } });
      tab.start('a');
      await until(() => beforeReplay.calls.any());
      passTime(60_000);
      await until(() => tab.outbox.state() === 'waiting');
      expect(tab.pending()).toEqual(['a']);
    });
  });
});

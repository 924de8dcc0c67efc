import { HttpErrorResponse, HttpHeaders, type HttpInterceptorFn } from '@angular/common/http';
import { tap } from 'rxjs';
import { Origin, outcomesOf, type Tab } from '../../../test/outbox';
import { fakeClock, passTime, timerCount, until } from '../../../test/time';
import { backoff } from './backoff';

describe('the outbox and a failing server', () => {
  let origin: Origin;
  beforeEach(() => (origin = new Origin()));

  for (const status of [408, 429, 500, 503]) {
    it(`backs off on ${status}, then gives up and goes on with the next write`, async () => {
      origin.backend.respond = (call) =>
        call.request.body === 'a' ? call.fail(status) : origin.accept(call);
      const tab = origin.open({ outbox: { retryDelay: 1, maxAttempts: 3 } });
      tab.start('a').leave();
      tab.start('b').leave();
      origin.keepTimePassing();
      await until(() => tab.results.length === 2);

      expect(origin.backend.calls.map(({ request }) => request.body)).toEqual([...'aaab']);
      expect(tab.outbox.failed()).toEqual([jasmine.objectContaining({ attempts: 3, status })]);
    });
  }

  it('answers 202 while it backs off, and drops the write at its tenth attempt', async () => {
    origin.answerWith(503);
    const tab = origin.open();
    const outcomes = outcomesOf(await tab.write('a'));
    for (let attempts = 1; attempts < 10; attempts++) {
      expect(tab.outbox.pending()[0].attempts).toBe(attempts);
      await tab.outbox.flush();
    }
    expect(tab.failed()).toEqual(['a']);
    expect(outcomes).toEqual(['dropped', 'complete']);
  });

  it('honours Retry-After through a reload and a reconnect', async () => {
    const clock = fakeClock();
    origin.answerWith(429, { 'Retry-After': '600' });
    const tab = origin.open({ outbox: { retryDelay: 1 } });
    await tab.write('a');
    tab.destroy();

    origin.goOnline();
    clock.advance(599_000);
    dispatchEvent(new Event('online'));
    expect((await origin.open().write('b')).sources).toEqual(['queued']);
    expect(origin.applied).toEqual([]);

    await origin.records();
    passTime(1000);
    await until(() => origin.applied.length === 2);
  });

  it('is not held up for long by a clock that was set back', async () => {
    const clock = fakeClock();
    origin.answerWith(503);
    const tab = origin.open();
    await tab.write('a');
    origin.goOnline();
    clock.advance(-365 * 86_400_000);
    await tab.write('b');
    expect(origin.appliedBodies).toEqual(['a', 'b']);
  });

  it('gives a 4xx straight to a caller who is waiting', async () => {
    origin.answerWith(422);
    const tab = origin.open();
    expect((await tab.write('a')).error).toEqual(jasmine.objectContaining({ status: 422 }));
    await tab.outbox.flush();
    expect(await origin.records()).toEqual([]);
    expect(tab.results).toEqual([]);
  });

  it('keeps a refused write whose caller has left, through a reload', async () => {
    origin.answerWith(422);
    const tab = origin.open();
    tab.start('a').leave();
    await tab.outbox.flush();
    expect(tab.results).toEqual([
      { type: 'failed', write: tab.outbox.failed()[0], error: jasmine.any(HttpErrorResponse) },
    ]);
    tab.destroy();

    const reloaded = origin.open();
    await reloaded.outbox.flush();
    expect(reloaded.failed()).toEqual(['a']);
    expect(origin.backend.calls).toHaveSize(1);
  });

  it('retries a failed write at its old place, with the same key', async () => {
    origin.answerWith(403);
    const tab = origin.open();
    tab.start('a').leave();
    await tab.outbox.flush();
    origin.goOffline();
    await tab.write('b');

    await tab.outbox.retry(tab.outbox.failed()[0].id);
    expect(tab.pending()).toEqual(['a', 'b']);
    origin.goOnline();
    await tab.outbox.flush();
    expect(origin.appliedBodies).toEqual(['a', 'b']);
    expect(origin.applied[0].headers.get('Idempotency-Key')).toBe(
      origin.backend.calls[0].request.headers.get('Idempotency-Key'),
    );
  });

  it('gets past a write that always ends in status 0, once beforeReplay throws', async () => {
    const clock = fakeClock();
    origin.backend.respond = (call) =>
      call.request.body === 'a' ? call.fail() : origin.accept(call);
    const tab = origin.open({
      outbox: {
        beforeReplay: (request, { createdAt }) => {
          if (Date.now() - createdAt > 1000) throw new Error('Too old');
          return request;
        },
      },
    });
    await tab.write('a');
    clock.advance(1001);
    await tab.write('b');
    await tab.outbox.flush();
    expect([tab.failed(), origin.appliedBodies]).toEqual([['a'], ['b']]);
  });

  it('starts no loop when the app logs each 401 through the outbox', async () => {
    origin.answerWith(401);
    const logErrors: HttpInterceptorFn = (request, next) =>
      next(request).pipe(tap({ error: () => tab.start('log') }));
    const tab: Tab = origin.open({ before: [logErrors], outbox: { maxEntries: 10 } });
    await tab.write('a');
    await tab.write('b');
    for (let turn = 0; turn < 10; turn++) await origin.records();
    expect(tab.pending()).toEqual(['a', 'log', 'b', 'log']);
  });

  it('pauses on a 401 without counting it, until a flush or a new write', async () => {
    origin.answerWith(401);
    const tab = origin.open({ outbox: { retryDelay: 1, maxAttempts: 1 } });
    expect((await tab.write('a')).sources).toEqual(['queued']);
    await origin.records();
    expect(timerCount()).toBe(0);

    const calls = origin.backend.calls.length;
    await tab.outbox.flush();
    expect(origin.backend.calls).toHaveSize(calls + 1);
    expect(tab.outbox.pending()[0].attempts).toBe(0);

    origin.goOnline();
    expect((await tab.write('b')).bodies).toEqual([{ id: 2 }]);
  });
});

describe('backoff', () => {
  const after = (headers: Record<string, string>) =>
    backoff(1, 1, new HttpErrorResponse({ status: 503, headers: new HttpHeaders(headers) }));

  it('doubles up to a minute, with up to half taken off', () => {
    const random = spyOn(Math, 'random').and.returnValue(0);
    expect([1, 2, 3, 7, 5000].map((n) => backoff(1000, n))).toEqual([1000, 2000, 4000, 6e4, 6e4]);
    random.and.returnValue(1);
    expect(backoff(1000, 3)).toBe(2000);
  });

  it("reads Retry-After as seconds, or as a date on the server's clock", () => {
    fakeClock(Date.parse('2030-01-01T00:00:00Z'));
    const date = 'Tue, 01 Jan 2030 00:02:00 GMT';
    expect(after({ 'Retry-After': '7' })).toBe(7000);
    expect(after({ 'Retry-After': date })).toBe(120_000);
    expect(after({ 'Retry-After': 'Tue Jan  1 00:02:00 2030' })).toBe(120_000);
    expect(after({ 'Retry-After': date, Date: 'Tue, 01 Jan 2030 00:01:30 GMT' })).toBe(30_000);
  });

  it('ignores a malformed Retry-After, and waits no more than a day', () => {
    for (const value of ['', '-5', '1.5', 'soon', '3000 1', 'x GMT']) {
      expect(after({ 'Retry-After': value })).toBe(1);
    }
    expect(after({ 'Retry-After': '9'.repeat(400) })).toBe(86_400_000);
  });
});

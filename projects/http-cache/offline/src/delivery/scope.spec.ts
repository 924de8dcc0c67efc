import type { HttpInterceptorFn } from '@angular/common/http';
import { signal } from '@angular/core';
import { TestBed } from '@angular/core/testing';
import { Subject, switchMap, take } from 'rxjs';
import { answered, Origin } from '../../../test/outbox';
import { until } from '../../../test/time';

describe('the outbox and its users', () => {
  const user = signal<string | null>(null);
  const config = { scope: () => user() };
  let origin: Origin;
  beforeEach(() => {
    origin = new Origin();
    user.set('a');
  });

  it('shows and sends a write only under its own scope', async () => {
    origin.goOffline();
    const tab = origin.open({ config });
    await tab.write('from a');
    const [{ id }] = tab.outbox.pending();
    TestBed.tick();

    user.set('b');
    TestBed.tick();
    expect(tab.pending()).toEqual([]);
    origin.goOnline();
    expect((await tab.write('from b')).sources).toEqual(['network']);
    await tab.outbox.discard(id);
    await tab.outbox.flush();
    expect(origin.appliedBodies).toEqual(['from b']);

    user.set('a');
    expect(tab.pending()).toEqual(['from a']);
    TestBed.tick();
    await until(() => origin.applied.length === 2);
  });

  it('follows a scope that is no signal at the next flush', async () => {
    let name = 'a';
    origin.goOffline();
    const tab = origin.open({ config: { scope: () => name } });
    await tab.write('from a');
    expect(tab.pending()).toEqual(['from a']);
    name = 'b';
    await tab.outbox.flush();
    expect(tab.pending()).toEqual([]);
  });

  it('stops between two writes when the user changes, and keeps the reply from the next', async () => {
    origin.holdRequests();
    const tab = origin.open({ config });
    tab.start('first');
    const second = tab.start('second');
    const call = await origin.nextCall();
    user.set('b');
    origin.goOnline();
    origin.accept(call);

    expect((await answered(second)).sources).toEqual(['queued']);
    expect(origin.appliedBodies).toEqual(['first']);
    expect(tab.results).toEqual([]);

    user.set('a');
    await tab.outbox.flush();
    expect(tab.results.map(({ write }) => write.body)).toEqual(['first', 'second']);
  });

  it('does not send a replay whose user changed while it waited for a token', async () => {
    const tokens = new Subject<void>();
    const auth: HttpInterceptorFn = (request, next) =>
      tokens.pipe(
        take(1),
        switchMap(() => next(request)),
      );
    origin.goOffline();
    const tab = origin.open({ config, before: [auth] });
    const caller = tab.start('from a');
    tokens.next();
    await answered(caller);

    origin.goOnline();
    const flushing = tab.outbox.flush();
    await until(() => tokens.observed);
    user.set('b');
    tokens.next();
    await flushing;
    expect(origin.applied).toEqual([]);
    expect(await origin.records()).toHaveSize(1);
  });

  for (const credentials of [{ headers: { Authorization: 'x' } }, { withCredentials: true }]) {
    it(`sends but never queues ${Object.keys(credentials)} without a scope`, async () => {
      const warn = spyOn(console, 'warn');
      origin.goOffline();
      const tab = origin.open();
      const caller = await tab.write('a', credentials);
      expect(caller.error).toEqual(jasmine.objectContaining({ status: 0 }));
      expect(warn).toHaveBeenCalledOnceWith(jasmine.stringContaining('NHC470'));
      await tab.outbox.flush();
      expect(await origin.records()).toEqual([]);
    });
  }

  it("does not replay a guest's write with the credentials of who signed in since", async () => {
    let isSignedIn = false;
    const auth: HttpInterceptorFn = (request, next) =>
      next(
        isSignedIn
          ? request.clone({ setHeaders: { Authorization: 'x' }, withCredentials: true })
          : request,
      );
    origin.goOffline();
    const tab = origin.open({ before: [auth] });
    await tab.write('from a guest');
    isSignedIn = true;
    origin.goOnline();
    await tab.outbox.flush();
    expect(origin.applied[0].headers.has('Authorization')).toBeFalse();
    expect(origin.applied[0].withCredentials).toBeFalse();
  });

  it('keeps its writes, and tells of it, while the scope throws', async () => {
    origin.goOffline();
    const scope = jasmine.createSpy().and.returnValue('a');
    const tab = origin.open({ config: { scope } });
    await tab.write('a');
    origin.goOnline();
    scope.and.throwError('Not ready');
    await tab.outbox.flush();
    expect(tab.pending()).toEqual([]);
    expect(tab.errors()).toContain(new Error('Not ready'));

    scope.and.returnValue('a');
    await tab.outbox.flush();
    expect(origin.appliedBodies).toEqual(['a']);
  });
});

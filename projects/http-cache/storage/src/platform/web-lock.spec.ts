import { NgZone } from '@angular/core';
import { TestBed } from '@angular/core/testing';
import { afterThisSpec, uniqueName } from '../../../test/storage-tools';
import { freezePage, passTimeUntil, until } from '../../../test/time';
import { requestLock } from './web-lock';

describe('requestLock', () => {
  let name: string;
  beforeEach(() => (name = uniqueName()));

  function request() {
    const lock = requestLock(TestBed.inject(NgZone), name);
    afterThisSpec(lock.release);
    const tab = { lock, isGranted: false };
    lock.outcome.then((outcome) => (tab.isGranted = outcome === 'granted'));
    return tab;
  }

  async function count() {
    const { held, pending } = await navigator.locks.query();
    return [...held!, ...pending!].filter((lock) => lock.name === name).length;
  }

  it('leaves the lock with a holder that is slow but runs', async () => {
    const [holder, waiter] = [request(), request()];
    let steps = 0;
    await passTimeUntil(() => ++steps > 60);
    expect([await holder.lock.isHeld(), waiter.isGranted]).toEqual([true, false]);
    holder.lock.release();
    expect(await waiter.lock.outcome).toBe('granted');
  });

  it('takes over from a holder that is halted, which can tell', async () => {
    const listen = spyOn(BroadcastChannel.prototype, 'addEventListener');
    const holder = request();
    await holder.lock.outcome;
    listen.and.callThrough();
    const [first, second] = [request(), request()];
    expect(await passTimeUntil(() => first.isGranted || second.isGranted)).toBeLessThan(20_000);
    expect(await holder.lock.isHeld()).toBeFalse();
    await holder.lock.lost;
    const holders = await Promise.all([first.lock.isHeld(), second.lock.isHeld()]);
    expect(holders).not.toEqual([true, true]);
  });

  it('neither holds nor awaits a lock while frozen, and asks again on waking', async () => {
    const [holder, waiter] = [request(), request()];
    await holder.lock.outcome;
    const resume = freezePage();
    await until(async () => (await count()) === 0);
    await expectAsync(holder.lock.lost).toBePending();
    resume();
    await holder.lock.lost;
    expect([await holder.lock.isHeld(), await waiter.lock.outcome]).toEqual([false, 'granted']);
  });
});

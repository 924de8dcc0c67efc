import { signal } from '@angular/core';
import { TestBed } from '@angular/core/testing';
import { setMany } from 'idb-keyval';
import { aesGcm, type AesGcmOptions } from 'ngx-http-cache/storage';
import { codeOf, Origin } from '../../../test/outbox';
import { until } from '../../../test/time';

describe('an encrypted outbox', () => {
  let origin: Origin;
  beforeEach(() => {
    origin = new Origin();
    origin.goOffline();
  });

  const open = (options?: AesGcmOptions, retryDelay = 3_600_000) =>
    origin.open({
      config: { scope: () => 'private-user' },
      outbox: { retryDelay, encryption: options && aesGcm({ iterations: 1, ...options }) },
    });

  async function queue(options: AesGcmOptions | undefined, ...bodies: unknown[]) {
    const tab = open(options);
    for (const body of bodies) await tab.write(body, { url: '/private-url' });
    tab.destroy();
  }

  it('shows no URL, user or body in the database', async () => {
    const dump = async () =>
      JSON.stringify(await origin.records(), (_, value) =>
        value instanceof Uint8Array ? new TextDecoder().decode(value) : value,
      );
    await queue({ secret: 's' }, 'private-text', new File(['private-bytes'], 'private-name'));
    expect(await origin.records()).toHaveSize(3);
    expect(await dump()).not.toContain('private');
    await queue(undefined, 'plain');
    expect(await dump()).toContain('private');
  });

  it('keeps the order through turning encryption on and rotating the secret', async () => {
    await queue(undefined, 'a');
    await queue({ secret: 'old' }, 'b');
    const rotated = { secret: 'new', previous: 'old' };
    await queue(rotated, 'c');
    origin.goOnline();
    await open(rotated).outbox.flush();
    expect(origin.appliedBodies).toEqual(['a', 'b', 'c']);
  });

  it('keeps what a wrong secret cannot open, for the right one', async () => {
    await queue({ secret: 'right' }, 'a');
    let secret = 'wrong';
    const tab = open({ secret: () => secret });
    await tab.write('b');
    expect(tab.pending()).toEqual(['b']);
    expect(tab.errorCodes()).toEqual([465]);

    secret = 'right';
    await tab.outbox.flush();
    expect(tab.pending()).toEqual(['a']);
    expect(await origin.records()).toHaveSize(2);
  });

  it('sends neither of two records that were swapped', async () => {
    await queue({ secret: 's' }, 'a', 'b');
    const [[firstKey, first], [secondKey, second]] = await origin.records();
    const swapped: [IDBValidKey, unknown][] = [
      [firstKey, second],
      [secondKey, first],
    ];
    await origin.raw((store) => setMany(swapped, store));
    origin.goOnline();
    await open({ secret: 's' }).outbox.flush();
    expect(origin.applied).toEqual([]);
  });

  it('stores nothing while locked, and gives the real outcome', async () => {
    const caller = await open({ secret: () => null }).write('a');
    expect(caller.error).toEqual(jasmine.objectContaining({ status: 0 }));
    expect(await origin.records()).toEqual([]);
  });

  it('follows a secret that is a signal: hides the writes, then sends them', async () => {
    const secret = signal<string | null>('s');
    const tab = open({ secret });
    await tab.write('a');
    secret.set(null);
    TestBed.tick();
    await until(() => !tab.pending().length);

    origin.goOnline();
    secret.set('s');
    TestBed.tick();
    await until(() => origin.applied.length);
    expect(origin.appliedBodies).toEqual(['a']);
  });

  it('lets nothing overtake locked writes, and drains by itself once unlocked', async () => {
    await queue({ secret: 's' }, 'a');
    origin.goOnline();
    let secret: string | null = null;
    const tab = open({ secret: () => secret }, 5);
    const { error } = await tab.write('b');
    expect([codeOf(error), codeOf((error as Error).cause)]).toEqual([462, 463]);
    expect(tab.pending()).toEqual([]);

    secret = 's';
    origin.keepTimePassing({ step: 5 });
    await until(() => origin.applied.length);
    expect(origin.appliedBodies).toEqual(['a']);
  });

  it("has the state 'locked' until there is a secret", async () => {
    const secret = signal<string | null>(null);
    const { outbox } = origin.open({ outbox: { encryption: aesGcm({ secret, iterations: 1 }) } });
    await outbox.flush();
    expect(outbox.state()).toBe('locked');
    secret.set('s');
    await outbox.flush();
    expect(outbox.state()).toBe('idle');
  });
});

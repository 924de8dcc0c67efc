import { withTabSync } from 'ngx-http-cache';
import { createApp } from '../../test/app';
import { FakeBackend } from '../../test/backend';
import { uniqueName } from '../../test/storage-tools';
import { passTime, pause, until } from '../../test/time';

describe('a tab that waits for the flight of another', () => {
  function openTab(backend: FakeBackend, namespace: string) {
    return createApp({ backend, config: { namespace }, features: [withTabSync()] });
  }

  it('takes the lock over if that tab is halted, before it would give up', async () => {
    const [backend, namespace] = [new FakeBackend(), uniqueName()];
    const [holder, waiter] = [openTab(backend, namespace), openTab(backend, namespace)];
    const request = spyOn(navigator.locks, 'request').and.callThrough();
    // A halted tab hears no question.
    const listen = spyOn(BroadcastChannel.prototype, 'addEventListener');
    holder.get('/a');
    await until(() => backend.calls.length);
    listen.and.callThrough();

    const takenOver = expectAsync(request.calls.first().returnValue).toBeRejected();
    const body = waiter.body('/a');
    for (let step = 0; step < 6; step++) {
      passTime(750);
      await navigator.locks.query();
      await pause();
    }
    await takenOver;
    await until(() => backend.calls.length === 2);
    backend.last.reply('own');
    expect(await body).toBe('own');
  });
});

import { type HttpErrorResponse, HttpEventType } from '@angular/common/http';
import { withCache } from 'ngx-http-cache';
import { type App, createApp } from '../../test/app';
import { fakeClock, passTime } from '../../test/time';
import { watch } from '../../test/watch';

const timed = ({ http }: App, timeout?: number) =>
  watch(http.get<unknown>('/a', { context: withCache(), timeout, observe: 'response' }));

describe("a caller's timeout", () => {
  for (const timeouts of [
    [300, undefined],
    [undefined, 300],
  ]) {
    it(`ends its own wait and no other, as the ${timeouts[0] ? 'first' : 'second'} of a flight`, () => {
      const app = createApp();
      const callers = timeouts.map((timeout) => timed(app, timeout));
      const [hasty, patient] = timeouts[0] ? callers : callers.reverse();
      expect(app.backend.last.request.timeout).toBeUndefined();
      passTime(1200);
      app.backend.last.reply('late');
      const { status, error } = hasty.error as HttpErrorResponse;
      expect([status, error.name, patient.bodies]).toEqual([0, 'TimeoutError', ['late']]);
    });
  }

  it('aborts a flight that nobody else waits for', () => {
    const app = createApp();
    timed(app, 300);
    passTime(300);
    expect(app.backend.last.isAborted).toBeTrue();
  });
});

describe('a flight that is never answered', () => {
  beforeEach(() => fakeClock());

  it('is not joined once it has outlasted networkTimeout', () => {
    const { get, backend } = createApp();
    const options = { policy: 'network-first', networkTimeout: 500 } as const;
    get('/a', options);
    backend.last.reply('old');
    const first = get('/a', options);
    passTime(500);
    const second = get('/a', options);
    backend.last.reply('new');
    expect([first.bodies, second.bodies, backend.calls.length]).toEqual([['old'], ['new'], 3]);
  });

  it('is not joined after 30 seconds without progress', () => {
    const { get, backend } = createApp();
    get('/a');
    passTime(20_000);
    backend.last.subscriber.next({ type: HttpEventType.DownloadProgress, loaded: 1 });
    passTime(29_999);
    get('/a');
    expect(backend.calls.length).toBe(1);
    passTime(1);
    get('/a');
    expect(backend.open.length).toBe(2);
  });

  it('is not joined for ever under a networkTimeout of Infinity', () => {
    const { get, backend } = createApp({ config: { networkTimeout: Infinity } });
    get('/a');
    passTime(30_000);
    get('/a');
    expect(backend.open.length).toBe(2);
  });

  describe('and then is', () => {
    function twoFlights() {
      const app = createApp();
      app.get('/a');
      passTime(30_000);
      app.get('/a');
      const [older, newer] = app.backend.calls;
      return { older, newer, ...app, stored: () => app.manager.peek('/a')?.body };
    }

    it('has its reply stored until the newer one comes', () => {
      const { older, newer, stored } = twoFlights();
      older.reply('older');
      expect(stored()).toBe('older');
      newer.reply('newer');
      expect(stored()).toBe('newer');
    });

    it('does not replace the newer reply', () => {
      const { older, newer, stored } = twoFlights();
      newer.reply('newer');
      older.reply('older');
      expect(stored()).toBe('newer');
    });

    it('does not bring back what was deleted', () => {
      const { older, manager, stored } = twoFlights();
      void manager.delete('/a');
      older.reply('older');
      expect(stored()).toBeUndefined();
    });
  });
});

import type { HttpInterceptorFn } from '@angular/common/http';
import { signal } from '@angular/core';
import { TestBed } from '@angular/core/testing';
import fc from 'fast-check';
import { answered, Origin, type Tab } from '../../test/outbox';
import { pause } from '../../test/time';

const ACTIONS = ['write', 'leave', 'answer', 'discard', 'flush', 'switch user', 'reload'] as const;
const USERS = ['a', 'b'];

const step = fc.record({
  action: fc.constantFrom(...ACTIONS, 'write', 'answer', 'answer'),
  tab: fc.constantFrom(0, 1),
  status: fc.constantFrom(201, 201, 0, 401, 422, 503),
  /** Turns of the event loop until the next step, so that steps meet the storage at different points. */
  delay: fc.nat(4),
});
type Step = typeof step extends fc.Arbitrary<infer Value> ? Value : never;

interface Body {
  user: string;
  tab: number;
  number: number;
}

/** Two tabs of one origin, and all that was asked of them. */
class World {
  readonly origin = new Origin();
  readonly user = signal(USERS[0]);
  readonly tabs = [this.#open(), this.#open()];
  readonly writes: { body: Body; caller: ReturnType<Tab['start']>; hasLeft: boolean }[] = [];
  readonly discarded = new Set<number>();
  readonly #pages = [0, 1];

  constructor() {
    this.origin.holdRequests();
  }

  async take({ action, tab: index, status, delay }: Step) {
    const tab = this.tabs[index];
    if (action === 'write' || action === 'leave') {
      const body = { user: this.user(), tab: this.#pages[index], number: this.writes.length };
      const caller = tab.start(body);
      if (action === 'leave') caller.leave();
      this.writes.push({ body, caller, hasLeft: action === 'leave' });
    } else if (action === 'answer') {
      const [call] = this.origin.backend.open;
      if (call && status === 201) this.origin.accept(call);
      else call?.fail(status);
    } else if (action === 'discard') {
      const [write] = tab.outbox.pending();
      if (write) this.discarded.add((write.body as Body).number);
      if (write) await tab.outbox.discard(write.id);
    } else if (action === 'flush') {
      void tab.outbox.flush();
    } else if (action === 'switch user') {
      this.user.update((user) => USERS.find((other) => other !== user)!);
      TestBed.tick();
    } else {
      tab.destroy();
      await tab.outbox.flush(); // Unlike a real page, it goes on storing the writes that it has.
      this.tabs[index] = this.#open();
      this.#pages[index] += 2;
    }
    for (let turn = 0; turn < delay; turn++) await pause();
  }

  /** Lets the server accept everything, and gives the numbers of the writes that have failed. */
  async drain() {
    this.origin.goOnline();
    for (const call of this.origin.backend.open) this.origin.accept(call);
    for (const { caller, hasLeft } of this.writes) if (!hasLeft) await answered(caller);
    const failed: number[] = [];
    for (const user of USERS) {
      this.user.set(user);
      for (const { outbox } of this.tabs) await outbox.flush();
      failed.push(...this.tabs[1].failed().map((body) => (body as Body).number));
    }
    for (const tab of this.tabs) tab.destroy();
    return failed;
  }

  #open() {
    const auth: HttpInterceptorFn = (request, next) =>
      next(request.clone({ setHeaders: { Authorization: this.user() } }));
    return this.origin.open({ config: { scope: () => this.user() }, before: [auth] });
  }
}

async function check(steps: Step[]) {
  const world = new World();
  for (const step of steps) await world.take(step);
  const failed = await world.drain();
  const applied = world.origin.appliedBodies as Body[];
  const requests = world.origin.backend.calls.map(({ request }) => request);

  for (const { body, caller } of world.writes) {
    const { number, user, tab } = body;
    const attempts = requests.filter((request) => (request.body as Body).number === number);
    const distinct = (name: string) => new Set(attempts.map(({ headers }) => headers.get(name)));
    expect([...distinct('Authorization')].filter((sender) => sender !== user)).toEqual([]);
    expect(distinct('Idempotency-Key').size).toBeLessThan(2);

    const place = applied.findIndex((other) => other.number === number);
    const isDropped = caller.error || failed.includes(number) || world.discarded.has(number);
    expect(place >= 0 || !!isDropped)
      .withContext(`Write ${number} is accounted for`)
      .toBeTrue();
    const earlier = applied.slice(0, Math.max(place, 0));
    const overtakers = earlier.filter(
      (other) => other.user === user && other.tab === tab && other.number > number,
    );
    expect(overtakers).toEqual([]);
  }
}

describe('the outbox under random steps in two tabs', () => {
  const runs = fc.sample(fc.noBias(fc.array(step, { minLength: 40, maxLength: 40 })), {
    seed: 1,
    numRuns: 10,
  });
  for (const [index, steps] of runs.entries()) {
    it(`answers every caller, and keeps each write's user, key and order: run ${index}`, () =>
      check(steps));
  }
});

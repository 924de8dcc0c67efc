import fc from 'fast-check';
import type { CacheOptions } from 'ngx-http-cache';
import { URLS } from './server';
import type { Ending, World } from './world';

export type Step = (world: World) => unknown;

function step<T extends unknown[]>(
  weight: number,
  choices: { [K in keyof T]: fc.Arbitrary<T[K]> },
  act: (world: World, ...chosen: T) => unknown,
) {
  const arbitrary = fc.tuple<T>(...choices).map(
    (chosen): Step =>
      (world) =>
        act(world, ...chosen),
  );
  return { weight, arbitrary };
}

/** A step for one of the items that there are at that moment, if there are any. */
function stepFor<Item, T extends unknown[]>(
  weight: number,
  itemsOf: (world: World) => Iterable<Item>,
  choices: { [K in keyof T]: fc.Arbitrary<T[K]> },
  act: (world: World, item: Item, ...chosen: T) => unknown,
) {
  return step(weight, [fc.nat(11), fc.tuple<T>(...choices)], (world, index, chosen) => {
    const items = [...itemsOf(world)];
    return items.length && act(world, items[index % items.length], ...chosen);
  });
}

const tabs = (world: World) => world.tabs;
const openWrites = (world: World) => world.openWrites;

const url = fc.constantFrom(...URLS, URLS[0]);
const options = fc.constantFrom<CacheOptions[]>(
  {},
  {},
  {},
  { policy: 'stale-while-revalidate' },
  { policy: 'cache-and-network' },
  { policy: 'network-first' },
  { policy: 'network-first', networkTimeout: 2000 },
  { policy: 'network-only' },
  { policy: 'cache-only' },
);
const reply = fc.oneof(
  { weight: 7, arbitrary: fc.constant('as on arrival' as const) },
  { weight: 2, arbitrary: fc.constant('as of now' as const) },
  { weight: 1, arbitrary: fc.constantFrom(0, 503) },
);
const method = fc.constantFrom('POST', 'POST', 'PUT', 'PATCH', 'DELETE');
const ending = fc.oneof(
  { weight: 4, arbitrary: fc.constant<Ending>(200) },
  { weight: 2, arbitrary: fc.constantFrom<Ending[]>(404, 409, 412, 422, 422) },
  { weight: 3, arbitrary: fc.constantFrom<Ending[]>(0, 500, 504, 'unparsable', 'unsubscribed') },
);
/** How long the server takes to apply a write whose outcome is unknown, if it does. */
const lateness = fc.constantFrom(undefined, 1000, 4500);

export const anyStep = fc.oneof(
  stepFor(30, tabs, [url, options], (world, tab, url, options) => world.read(tab, url, options)),
  stepFor(
    18,
    (world) => world.openGets,
    [reply],
    (world, { tab, call }, reply) => world.answerGet(tab, call, reply),
  ),
  stepFor(
    2,
    (world) => world.reads,
    [],
    (world, read) => world.leave(read),
  ),
  stepFor(
    6,
    tabs,
    [method, fc.constantFrom('/like', ...URLS), fc.subarray(URLS, { minLength: 1 })],
    (world, tab, method, url, urls) => world.write(tab, method, url, urls),
  ),
  stepFor(
    4,
    (world) => [...world.openWrites, ...world.lateWrites],
    [],
    (world, write) => world.apply(write),
  ),
  stepFor(9, openWrites, [ending, lateness], (world, write, ending, lateness) =>
    world.endWrite(write, ending, lateness),
  ),
  stepFor(3, tabs, [lateness], (world, tab, lateness) => world.reload(tab, lateness)),
  step(3, [fc.constantFrom(true, true, false)], (world, isOnline) => {
    world.history.push(isOnline ? 'online' : 'offline');
    world.isOnline = isOnline;
  }),
  step(5, [], (world) => world.settle()),
  step(3, [fc.constantFrom(1, 2000, 4000, 6000)], (world, time) => world.wait(time)),
);

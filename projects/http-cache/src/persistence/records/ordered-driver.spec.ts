import fc from 'fast-check';
import { memoryDriver } from 'ngx-http-cache/storage';
import { deferred, delayedDriver } from '../../../test/storage-tools';
import { pause } from '../../../test/time';
import { OrderedDriver } from './ordered-driver';

const set = (driver: OrderedDriver, key: string, value: string | Promise<string>) =>
  driver.exclusive(key, (direct) =>
    typeof value === 'string'
      ? direct.set(key, value)
      : value.then((text) => direct.set(key, text)),
  );
const remove = (driver: OrderedDriver, key: string) =>
  driver.exclusive(key, (direct) => direct.delete(key));

describe('OrderedDriver', () => {
  it('stays synchronous over a synchronous driver', () => {
    const driver = new OrderedDriver(memoryDriver());
    expect(set(driver, 'key', 'value')).toBeUndefined();
    expect(driver.get('key')).toBe('value');
    expect(driver.keys('k')).toEqual(['key']);
  });

  it('makes answers uniform', () => {
    const driver = new OrderedDriver({
      ...delayedDriver(),
      get: () => null,
      keys: () => ['ab', 'other', 7 as never, 'ab'],
    });
    expect(driver.get('key')).toBeUndefined();
    expect(driver.keys('a')).toEqual(['ab']);
  });

  it('keeps a delete behind a write whose value is still being made', async () => {
    const driver = new OrderedDriver(memoryDriver());
    const value = deferred<string>();
    const done = [set(driver, 'key', value.promise), remove(driver, 'key')];
    expect(driver.keys('')).toEqual(['key']);
    expect(driver.get('other')).toBeUndefined();
    value.resolve('late');
    await Promise.all(done);
    expect(await driver.get('key')).toBeUndefined();
  });

  it('goes on after a failure, which only its own caller sees', async () => {
    const driver = new OrderedDriver(delayedDriver());
    set(driver, 'key', 'first');
    const failed = driver.exclusive('key', () => Promise.reject(new Error('No value.')));
    const read = driver.get('key');
    await expectAsync(failed).toBeRejectedWithError('No value.');
    expect(await read).toBe('first');
  });

  it('runs an exclusive task as one operation', async () => {
    const driver = new OrderedDriver(delayedDriver());
    const append = () =>
      driver.exclusive('key', async (direct) =>
        direct.set('key', `${(await direct.get('key')) ?? ''}x`),
      );
    await Promise.all([append(), append(), append()]);
    expect(await driver.get('key')).toBe('xxx');
  });

  it('closes the driver after the pending operations', async () => {
    const gate = deferred();
    const close = jasmine.createSpy();
    const driver = new OrderedDriver({ ...delayedDriver(() => gate.promise), close });
    set(driver, 'key', 'value');
    driver.close();
    await pause();
    expect(close).not.toHaveBeenCalled();
    gate.resolve();
    await pause();
    expect(close).toHaveBeenCalledTimes(1);
  });

  it('acts like a Map, in whatever order the driver answers', async () => {
    const steps = fc.array(
      fc.tuple(fc.constantFrom('get', 'set', 'delete'), fc.constantFrom('a', 'b')),
      { maxLength: 20, size: 'max' },
    );
    const property = fc.asyncProperty(fc.scheduler(), steps, async (scheduler, steps) => {
      const driver = new OrderedDriver(delayedDriver(() => scheduler.schedule(Promise.resolve())));
      const model = new Map<string, string>();
      const expected: unknown[] = [];
      const answers = steps.map(([method, key], index) => {
        expected.push(method === 'get' ? model.get(key) : undefined);
        model[method](key, `${index}`);
        if (method === 'get') return driver.get(key);
        const done = method === 'set' ? set(driver, key, `${index}`) : remove(driver, key);
        return Promise.resolve(done).then(() => undefined);
      });
      expect(await scheduler.waitFor(Promise.all(answers))).toEqual(expected);
    });
    await fc.assert(property, { seed: 1, numRuns: 100 });
  });
});

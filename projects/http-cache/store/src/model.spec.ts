import fc from 'fast-check';
import { aesGcm } from 'ngx-http-cache/storage';
import { randomKey } from '../../test/storage-tools';
import { reportedErrors, storeSite } from '../../test/store-tools';
import { until } from '../../test/time';

const defaults = { a: 0, b: 0 };
const KEYS = ['a', 'b'] as const;

const steps = fc.array(
  fc.record({
    call: fc.constantFrom('get', 'set', 'setOnce', 'signalSet', 'update', 'delete', 'clear'),
    key: fc.constantFrom(...KEYS),
    value: fc.integer({ min: 0, max: 3 }),
    awaited: fc.boolean(),
  }),
  { maxLength: 14, size: 'max' },
);

for (const [kind, encrypted] of [
  ['sync', false],
  ['sync', true],
  ['async', false],
] as const) {
  it(`a store on ${encrypted ? 'encrypted ' : ''}${kind} storage acts like a map, in any order of calls`, async () => {
    const errors = reportedErrors();
    const site = storeSite(kind);
    const encryption = encrypted ? aesGcm({ secret: await randomKey() }) : undefined;
    const tabs = [site.open({ defaults, encryption }), site.open({ defaults, encryption })];
    const [store] = tabs;
    const model = new Map<string, { value: number; oneUse?: boolean }>();
    const valueOf = (key: string) => model.get(key)?.value ?? 0;

    const property = fc.asyncProperty(steps, async (steps) => {
      const [answers, expected]: unknown[][] = [[], []];
      for (const { call, key, value, awaited } of steps) {
        const before = model.get(key);
        let result: unknown;
        if (call === 'get') {
          answers.push((result = store.get(key)));
          expected.push(valueOf(key));
          if (before?.oneUse) model.delete(key);
        } else if (call === 'set' || call === 'setOnce') {
          result = store.set(key, value, { oneUse: call === 'setOnce' });
          model.set(key, { value, oneUse: call === 'setOnce' });
        } else if (call === 'signalSet') {
          store.signal(key).set(value);
          model.set(key, { value });
        } else if (call === 'update') {
          store.signal(key).update((current) => current + value);
          model.set(key, { ...before, value: valueOf(key) + value });
        } else if (call === 'delete') {
          result = store.delete(key);
          model.delete(key);
        } else {
          result = store.clear();
          model.clear();
        }
        if (awaited) await result;
      }
      expect<unknown>(await store.keys()).toEqual([...model.keys()].sort());
      expect(await Promise.all(answers)).toEqual(expected);
      await until(() =>
        tabs.every((tab) => KEYS.every((key) => tab.signal(key)() === valueOf(key))),
      );
    });
    await fc.assert(property, { seed: 5, numRuns: kind === 'async' ? 10 : 40, endOnFailure: true });
    expect(errors).toEqual([]);
  });
}

import Ajv from 'ajv';
import fc from 'fast-check';
import * as v from 'valibot';
import * as z from 'zod/mini';
import { deferred, withCode } from '../../test/storage-tools';
import { storeSite } from '../../test/store-tools';
import { pause } from '../../test/time';

describe("a store's values", () => {
  let site: ReturnType<typeof storeSite>;
  beforeEach(() => (site = storeSite()));

  describe('with a codec', () => {
    class Money {
      constructor(readonly cents: number) {}
    }
    const open = () =>
      site.open({
        defaults: { seen: new Date(0), price: new Money(0) },
        codecs: {
          seen: { encode: (date) => date.toISOString(), decode: (text: string) => new Date(text) },
          price: { encode: ({ cents }) => cents, decode: (cents: number) => new Money(cents) },
        },
        schemas: { seen: z.date() },
      });

    it('carry dates and classes, and the schema sees them decoded', async () => {
      await open().set('seen', new Date(5));
      await open().set('price', new Money(99));
      expect(await open().get('seen')).toEqual(new Date(5));
      expect(open().signal('price')()).toEqual(new Money(99));
    });

    it('reject when the codec throws', async () => {
      await expectAsync(open().set('seen', new Date(NaN))).toBeRejectedWith(withCode(501));
    });
  });

  it('are refused, not changed, if JSON cannot hold them', async () => {
    const store = site.open({ defaults: { any: null as unknown } });
    const cycle: unknown[] = [];
    cycle.push(cycle);
    const lossy = [{ at: new Date() }, new Map(), NaN, 1n, [undefined], cycle, { toJSON: () => 1 }];
    for (const value of [...lossy, () => 1, new Blob(), Object.assign([1], { total: 9 })]) {
      await expectAsync(store.set('any', value)).toBeRejectedWith(withCode(501));
    }
    expect(site.dump()).toEqual({});
    await store.set('any', { kept: 1, optional: undefined });
    expect(await store.get('any')).toEqual({ kept: 1 });
  });

  const pageSchemas = {
    zod: z.object({ size: z.number().check(z.minimum(1)) }),
    valibot: v.object({ size: v.pipe(v.number(), v.minValue(1)) }),
    'async valibot': v.objectAsync({
      size: v.pipeAsync(
        v.number(),
        v.checkAsync(async (size) => size >= 1),
      ),
    }),
    'an Ajv guard': new Ajv().compile<{ size: number }>({
      type: 'object',
      properties: { size: { type: 'number', minimum: 1 } },
      required: ['size'],
    }),
  };
  for (const [library, page] of Object.entries(pageSchemas)) {
    describe(`checked by ${library}`, () => {
      const defaults = { page: { size: 10 } };
      const open = () => site.open({ defaults, schemas: { page } });

      it('are stored only if valid', async () => {
        const store = open();
        await store.set('page', { size: 5 });
        await expectAsync(store.set('page', { size: 0 })).toBeRejectedWith(withCode(502));
        expect(await store.get('page')).toEqual({ size: 5 });
      });

      it('are left in storage if invalid, until they are set', async () => {
        await site.open({ defaults }).set('page', { size: 0 }, { oneUse: true });
        const before = site.dump();
        await expectAsync(open().get('page')).toBeRejectedWith(withCode(502));
        await expectAsync(open().getOrLoad('page', () => defaults.page)).toBeRejected();
        expect(site.dump()).toEqual(before);
        await open().set('page', { size: 1 });
        expect(await open().get('page')).toEqual({ size: 1 });
      });
    });
  }

  it('are the output of their schema, whose issues the error carries', async () => {
    await site.open({ defaults: { page: {} } }).set('page', {});
    const page = v.object({ size: v.optional(v.number('Not a number'), 20) });
    const store = site.open({ defaults: { page: { size: 0 } }, schemas: { page } });
    expect(await store.get('page')).toEqual({ size: 20 });
    const error = await store.set('page', { size: 'x' as never }).catch((error) => error);
    expect(error.message).toContain('Not a number');
    expect(error.cause).toHaveSize(1);
  });

  describe('of another version', () => {
    const defaults = { theme: 'light' as unknown, count: 0 };
    const migrations = {
      10: { theme: async (name: string) => ({ name }) },
      2: { theme: (dark: boolean) => (dark ? 'dark' : 'light') },
    };
    const openOld = () => site.open({ defaults });
    const openNew = () => site.open({ defaults, version: 10, migrations });

    it('are migrated in order, once, and keep their lifetime', async () => {
      await openOld().set('theme', true, { ttl: 60_000 });
      expect(await openNew().get('theme')).toEqual({ name: 'dark' });
      const record = JSON.parse(Object.values(site.dump())[0]);
      expect(record).toEqual(
        jasmine.objectContaining({ version: 10, expires: jasmine.any(Number) }),
      );
      expect(await openNew().get('theme')).toEqual({ name: 'dark' });
    });

    it('skip the migrations that they have had', async () => {
      await site.open({ defaults, version: 2 }).set('theme', 'blue');
      expect(await openNew().get('theme')).toEqual({ name: 'blue' });
    });

    it('stay readable by old code if no migration concerns them', async () => {
      await openOld().set('count', 3);
      expect([await openNew().get('count'), await openOld().get('count')]).toEqual([3, 3]);
    });

    it('stay as they were if a migration throws, or its result is invalid', async () => {
      await openOld().set('theme', true);
      const before = site.dump();
      const failing = { ...migrations, 3: { theme: () => Promise.reject(new Error('No.')) } };
      await expectAsync(
        site.open({ defaults, version: 10, migrations: failing }).get('theme'),
      ).toBeRejectedWith(withCode(503));
      await expectAsync(
        site
          .open({ defaults, version: 10, migrations, schemas: { theme: z.number() } })
          .get('theme'),
      ).toBeRejectedWith(withCode(502));
      expect(site.dump()).toEqual(before);
    });

    it('stay as they were if a migration forgets to return', async () => {
      await openOld().set('theme', { name: 'dark' });
      const before = site.dump();
      const theme = (old: { size?: number }) => void (old.size = 1);
      const store = site.open({ defaults, version: 2, migrations: { 2: { theme } } });
      await expectAsync(store.get('theme')).toBeRejectedWith(withCode(503));
      expect(site.dump()).toEqual(before);
    });

    it('are not stored by a slow migration over the write of another tab', async () => {
      await openOld().set('theme', true);
      const result = deferred<string>();
      const slow = { 2: { theme: () => result.promise } };
      const read = site.open({ defaults, version: 2, migrations: slow }).get('theme');
      await pause();
      await site.open({ defaults, version: 2 }).set('theme', 'chosen');
      result.resolve('migrated');
      await read;
      expect(await site.open({ defaults, version: 2 }).get('theme')).toBe('chosen');
    });

    for (const [newer, write] of Object.entries({
      version: () => openNew().set('theme', { name: 'dark' }, { oneUse: true }),
      format: () => site.plant('theme', '{"format":2,"expires":0}'),
    })) {
      it(`are neither read nor overwritten if their ${newer} is newer`, async () => {
        const old = openOld();
        await write();
        const before = site.dump();
        await expectAsync(old.get('theme')).toBeRejectedWith(withCode(504));
        await expectAsync(old.set('theme', false)).toBeRejectedWith(withCode(504));
        await expectAsync(old.getOrLoad('theme', () => 1)).toBeRejectedWith(withCode(504));
        expect(await old.keys()).toEqual(['theme']);
        expect(site.dump()).toEqual(before);
        await old.clear();
        expect(site.dump()).toEqual({});
      });
    }
  });

  it('give a coded error for any damaged record, keep it, and can be set again', async () => {
    const store = site.open({ defaults: { count: 0 } });
    const whole = '{"format":1,"key":"count","version":1,"value":5}';
    const damaged = fc.oneof(
      fc.string({ unit: 'binary' }),
      fc.json(),
      fc.nat(whole.length - 1).map((length) => whole.slice(0, length)),
      fc.constantFrom(whole.replace('count', 'other'), whole.replace('}', ',"expires":"x"}')),
    );
    const property = fc.asyncProperty(damaged, async (text) => {
      site.plant('count', text);
      await expectAsync(store.get('count')).toBeRejectedWith(withCode(505));
      expect(Object.values(site.dump())).toEqual([text]);
      await store.set('count', 1);
      expect(await store.get('count')).toBe(1);
    });
    await fc.assert(property, { seed: 3, numRuns: 200 });
  });
});

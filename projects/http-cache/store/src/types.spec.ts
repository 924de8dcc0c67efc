import type { WritableSignal } from '@angular/core';
import { TestBed } from '@angular/core/testing';
import type { Observable } from 'rxjs';
import * as z from 'zod/mini';
import { defineStore } from './define-store';

type Theme = 'light' | 'dark';
const name = 'types';
const defaults = { theme: 'light' as Theme, count: 0, on: false };

/** Compiles only if the argument has exactly this type. */
function hasType<Expected>() {
  return <Actual>(
    value: Actual,
    ...mismatch: [Actual, Expected] extends [Expected, Actual] ? [] : [never]
  ) => value !== undefined && mismatch.length === 0;
}

// The compiler does the checking: it also fails where an expected error does not occur.
describe("a store's types", () => {
  const open = () => TestBed.inject(defineStore({ name, defaults, storage: 'memory' }));

  it('follow the defaults', async () => {
    const store = open();
    const theme = store.signal('theme');
    expect([
      hasType<Theme>()(await store.get('theme')),
      hasType<boolean>()(await store.get('on')),
      hasType<number>()(await store.getOrLoad('count', async () => 1)),
      hasType<Observable<number>>()(store.watch('count')),
      hasType<WritableSignal<Theme>>()(theme),
      hasType<('theme' | 'count' | 'on')[]>()(await store.keys()),
    ]).not.toContain(false);
  });

  it('refuse a wrong key or value, which plain JavaScript could still pass', async () => {
    const store = open();
    // @ts-expect-error: no such key
    expect(await store.get('colour')).toBeUndefined();
    // @ts-expect-error: no such key
    await store.delete('colour');
    // @ts-expect-error: no such key
    store.watch('colour');
    // @ts-expect-error: not a theme
    await store.set('theme', 'blue');
    // @ts-expect-error: the value of another key
    await store.set('count', 'dark');
    // @ts-expect-error: not a number
    store.signal('count').set('1');
    // @ts-expect-error: loads the wrong type
    await store.getOrLoad('count', async () => 'one');
    // @ts-expect-error: a loaded value has been used once already
    await expectAsync(store.getOrLoad('count', () => 1, { oneUse: true })).toBeRejected();
  });

  it('refuse schemas, codecs and migrations that do not fit', () => {
    const isText = (value: unknown): value is string => typeof value === 'string';
    const text = { encode: (value: string) => value, decode: String };
    expect(() => [
      // @ts-expect-error: a schema of the wrong type
      defineStore({ name, defaults, schemas: { count: z.string() } }),
      // @ts-expect-error: a guard of the wrong type
      defineStore({ name, defaults, schemas: { count: isText } }),
      // @ts-expect-error: no such key
      defineStore({ name, defaults, schemas: { colour: z.string() } }),
      // @ts-expect-error: a codec of the wrong type
      defineStore({ name, defaults, codecs: { count: text } }),
      // @ts-expect-error: a codec that cannot take null
      defineStore({ name, defaults: { note: null as string | null }, codecs: { note: text } }),
      // @ts-expect-error: no such key
      defineStore({ name, defaults, version: 2, migrations: { 2: { colour: String } } }),
    ]).not.toThrow();
  });
});

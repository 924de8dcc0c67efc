import { ErrorHandler } from '@angular/core';
import { TestBed } from '@angular/core/testing';
import { memoryDriver } from 'ngx-http-cache/storage';
import { defineStore, type StoreOptions } from 'ngx-http-cache/store';
import type { Observable } from 'rxjs';
import { afterThisSpec, delayedDriver, uniqueName } from './storage-tools';

/** One store's name and storage. Each `open` makes an instance, as a reload or another tab does. */
export function storeSite(kind: 'sync' | 'async' | 'indexedDb' | 'localStorage' = 'sync') {
  const name = uniqueName();
  const data = memoryDriver();
  const driver = kind === 'async' ? delayedDriver(undefined, data) : { ...data };
  const storage = kind === 'sync' || kind === 'async' ? () => driver : kind;

  function open<Values extends object>(options: Omit<StoreOptions<Values>, 'name'>) {
    return TestBed.inject(defineStore<Values>({ name, storage, ...options }));
  }
  if (typeof storage === 'string') {
    const cleaner = open({ defaults: {} });
    afterThisSpec(() => cleaner.clear());
  }

  return {
    name,
    driver,
    open,
    /** The raw records of a `'sync'` or `'async'` site. */
    dump: () =>
      Object.fromEntries((data.keys('') as string[]).map((key) => [key, data.get(key) as string])),
    plant: (key: string, text: string) => data.set(`ngx-http-cache-store:"${name}":${key}`, text),
  };
}

/** The errors that reach Angular's `ErrorHandler` from now on. */
export function reportedErrors() {
  const errors: unknown[] = [];
  spyOn(TestBed.inject(ErrorHandler), 'handleError').and.callFake((error) => errors.push(error));
  return errors;
}

export function collect<T>(source: Observable<T>) {
  const values: T[] = [];
  source.subscribe((value) => values.push(value));
  return values;
}

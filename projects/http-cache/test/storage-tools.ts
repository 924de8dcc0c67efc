import {
  createEnvironmentInjector,
  EnvironmentInjector,
  type Provider,
  runInInjectionContext,
} from '@angular/core';
import { TestBed } from '@angular/core/testing';
import { promisifyRequest } from 'idb-keyval';
import { aesGcm, type AesGcmOptions, memoryDriver } from 'ngx-http-cache/storage';
import { pause } from './time';

export const KEY_DATABASE = 'ngx-http-cache-keys';

const cleanUps: (() => unknown)[] = [];
afterEach(async () => {
  for (const cleanUp of cleanUps.splice(0).reverse()) await cleanUp();
});

export function afterThisSpec(cleanUp: () => unknown) {
  cleanUps.push(cleanUp);
}

export function uniqueName() {
  return `spec-${crypto.randomUUID()}`;
}

/** Never ends if a connection stays open against it. */
export function eraseDatabase(name: string) {
  return promisifyRequest(indexedDB.deleteDatabase(name));
}

/** Makes something in an injector of its own, as another tab would. */
export function inOwnInjector<T>(create: () => T, providers: Provider[] = []) {
  const injector = createEnvironmentInjector(providers, TestBed.inject(EnvironmentInjector));
  const destroy = () => injector.destroyed || injector.destroy();
  afterThisSpec(destroy);
  return { made: runInInjectionContext(injector, create), destroy };
}

/** With few rounds, unless the options say otherwise. */
export function openKeyring(options: AesGcmOptions = {}) {
  const keyring = inOwnInjector(aesGcm({ iterations: 10, ...options }).ɵopen).made;
  afterThisSpec(() => keyring.close());
  return keyring;
}

export async function ciphersOf(keyring: ReturnType<typeof openKeyring>) {
  return (await keyring.ciphers())!;
}

export function importKey(bytes: number[], algorithm = 'AES-GCM') {
  const usages: KeyUsage[] = algorithm === 'AES-GCM' ? ['encrypt', 'decrypt'] : ['deriveKey'];
  return crypto.subtle.importKey('raw', new Uint8Array(bytes), algorithm, false, usages);
}

export function randomKey() {
  return importKey([...crypto.getRandomValues(new Uint8Array(32))]);
}

/** A driver whose every call takes effect, and is answered, after `delay()`. */
export function delayedDriver(delay: () => Promise<unknown> = pause, inner = memoryDriver()) {
  return {
    get: (key: string) => delay().then(() => inner.get(key) as string | undefined),
    set: (key: string, value: string) => delay().then(() => inner.set(key, value)),
    delete: (key: string) => delay().then(() => inner.delete(key)),
    keys: (prefix: string) => delay().then(() => inner.keys(prefix)),
  };
}

/** Replaces a property, such as a browser global, for the rest of the spec. */
export function override(target: object, name: string, get: () => unknown) {
  const original = Object.getOwnPropertyDescriptor(target, name);
  // Code that WebKit has run before may keep the old getter of a property that is only redefined.
  Reflect.deleteProperty(target, name);
  Object.defineProperty(target, name, { configurable: true, get });
  const restore = () =>
    original ? Object.defineProperty(target, name, original) : Reflect.deleteProperty(target, name);
  afterThisSpec(restore);
  return restore;
}

export function blocked(): never {
  throw new DOMException('Access is denied.', 'SecurityError');
}

export function withCode(code: number) {
  return jasmine.objectContaining({ code });
}

export function deferred<T = void>() {
  let resolve!: (value: T) => void;
  let reject!: (error: unknown) => void;
  const promise = new Promise<T>((...settle) => ([resolve, reject] = settle));
  return { promise, resolve, reject };
}

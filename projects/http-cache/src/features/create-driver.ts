import { inject, NgZone } from '@angular/core';
import { ɵmissingMethods as missingMethods, type StorageDriver } from 'ngx-http-cache/storage';
import { warn } from '../model/errors';
import { invalidDriver } from '../persistence/records/errors';

/**
 * Runs a user's factory, in an injection context. One that throws counts as a blocked storage, so
 * memory carries on.
 */
export function createDriver(name: string, factory: () => StorageDriver): StorageDriver {
  let driver: StorageDriver;
  try {
    driver = factory();
  } catch (error) {
    if (ngDevMode) {
      const storage = JSON.stringify(name);
      warn(204, `The factory of the storage ${storage} threw, so entries stay in memory. ${error}`);
    }
    const fail = (): never => {
      throw error;
    };
    return { get: fail, set: fail, delete: fail, keys: fail };
  }
  if (missingMethods(driver).length) throw invalidDriver(name);
  return outsideZone(driver, inject(NgZone));
}

/** A client may set timers of its own, as Redis's does, and a render would wait for them to end. */
function outsideZone(driver: StorageDriver, zone: NgZone): StorageDriver {
  return {
    structured: driver.structured,
    get: (key: string) => zone.runOutsideAngular(() => driver.get(key)),
    set: (key: string, value: string) => zone.runOutsideAngular(() => driver.set(key, value)),
    delete: (key: string) => zone.runOutsideAngular(() => driver.delete(key)),
    keys: (prefix: string) => zone.runOutsideAngular(() => driver.keys(prefix)),
    close: () => driver.close?.(),
  } as StorageDriver;
}

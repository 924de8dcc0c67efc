import { ɵmissingMethods as missingMethods, type StorageDriver } from 'ngx-http-cache/storage';
import { warn } from '../model/errors';
import { invalidDriver } from '../persistence/records/errors';

/** Runs a user's factory. One that throws counts as a blocked storage, so memory carries on. */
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
  return driver;
}

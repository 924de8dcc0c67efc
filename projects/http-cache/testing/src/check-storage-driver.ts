import {
  ɵcacheError as cacheError,
  ɵmissingMethods as missingMethods,
  type StorageDriver,
} from 'ngx-http-cache/storage';
import { DRIVER_RULES } from './driver-rules';
import { Sandbox } from './sandbox';

/**
 * Checks a driver against the contract, under any test runner. It rejects with an error that names
 * the first rule that is broken.
 *
 * The factory is called once, at once, and its driver is closed at the end. The check writes only
 * keys with a random prefix and deletes them again, so the storage need not be empty.
 *
 * @example
 * it('is a storage driver', () => checkStorageDriver(myDriver));
 */
export async function checkStorageDriver(
  factory: () => StorageDriver | PromiseLike<StorageDriver>,
): Promise<void> {
  const driver = await factory();
  const missing = missingMethods(driver);
  if (missing.length > 0) {
    throw brokenRule('A driver has four methods', new Error(`it lacks ${missing.join(', ')}`));
  }

  const prefix = `nhc-check-${Math.random().toString(36).slice(2)}`;
  try {
    for (const [index, { rule, check }] of DRIVER_RULES.entries()) {
      const sandbox = new Sandbox(driver, `${prefix}-${index}-`);
      try {
        await check(sandbox);
      } catch (cause) {
        throw brokenRule(rule, cause);
      } finally {
        await sandbox.cleanUp();
      }
    }
  } finally {
    driver.close?.();
  }
}

function brokenRule(rule: string, cause: unknown): Error {
  const detail = (cause as Partial<Error> | null | undefined)?.message ?? cause;
  return cacheError(256, `The storage driver breaks the rule "${rule}": ${detail}`, cause);
}

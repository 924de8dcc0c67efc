export type { StorageDriver } from './drivers/driver';
export { indexedDbDriver } from './drivers/indexed-db-driver';
export { memoryDriver } from './drivers/memory-driver';
export { localStorageDriver, sessionStorageDriver } from './drivers/web-storage-driver';
export { aesGcm, type AesGcmOptions } from './encryption/aes-gcm';
export type { Encryption } from './encryption/encryption';

// Shared between the entry points of this package; not for applications.
export { Database as ɵDatabase } from './drivers/database';
export { missingMethods as ɵmissingMethods } from './drivers/driver';
export { PLAIN as ɵPLAIN } from './encryption/plain-cipher';
export { cacheError as ɵcacheError } from './platform/cache-error';
export { checkOption as ɵcheckOption, given as ɵgiven } from './platform/check-option';
export { isBrowser as ɵisBrowser } from './platform/is-browser';
export { isPromise as ɵisPromise, run as ɵrun, wait as ɵwait } from './platform/maybe-promise';
export {
  sandbox as ɵsandbox,
  SANDBOX as ɵSANDBOX,
  sharesDevice as ɵsharesDevice,
} from './platform/sandbox';
export { watchPage as ɵwatchPage } from './platform/page-lifecycle';
export { TabChannel as ɵTabChannel } from './platform/tab-channel';
export { limitSilence as ɵlimitSilence, startTimer as ɵstartTimer } from './platform/timer';
export { requestLock as ɵrequestLock } from './platform/web-lock';
export type * as ɵtypes from './shared-types';

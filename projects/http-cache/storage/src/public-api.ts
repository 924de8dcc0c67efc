export type { StorageDriver } from './driver';
export type { Encryption } from './encryption';

// Shared between the entry points of this package; not for applications.
export type { Cipher as ɵCipher, Keyring as ɵKeyring } from './encryption';
export { cacheError as ɵcacheError, type CodedError as ɵCodedError } from './cache-error';
export {
  isPromise as ɵisPromise,
  type MaybePromise as ɵMaybePromise,
  run as ɵrun,
  type Task as ɵTask,
  wait as ɵwait,
} from './maybe-promise';

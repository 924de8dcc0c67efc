export { aesGcm, type AesGcmOptions } from './aes-gcm';
export type { StorageDriver } from './driver';
export type { Encryption } from './encryption';
export { indexedDbDriver } from './indexed-db-driver';
export { memoryDriver } from './memory-driver';
export { localStorageDriver, sessionStorageDriver } from './web-storage-driver';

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
export { Database as ɵDatabase } from './database';
export { isQuotaError as ɵisQuotaError } from './errors';
export { isJsonSafe as ɵisJsonSafe } from './json-safe';
export {
  type DirectDriver as ɵDirectDriver,
  OrderedDriver as ɵOrderedDriver,
} from './ordered-driver';
export { pack as ɵpack, type Packet as ɵPacket, unpack as ɵunpack } from './packet';
export { TabChannel as ɵTabChannel } from './tab-channel';

// The types that the other entry points share with this one. They are exported as one namespace,
// and each entry point gives those that it uses a short name in its own `storage-types.ts`.
export type { Cipher, Keyring, Packet } from './encryption/encryption';
export type { MaybePromise, Task } from './platform/maybe-promise';
export type { LockRequest } from './platform/web-lock';
export type { Nullable } from './platform/check-option';

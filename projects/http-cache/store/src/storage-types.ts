import type { ɵtypes as types } from 'ngx-http-cache/storage';

export type Cipher = types.Cipher;
export type Keyring = types.Keyring;
export type LockRequest = types.LockRequest;
export type MaybePromise<T> = types.MaybePromise<T>;
export type Nullable<T> = types.Nullable<T>;
export type Task<T> = types.Task<T>;

export { defineStore } from './define-store';
export type { StoreCodec, StoreOptions } from './options';
export type { StoreSetOptions, TypedStore } from './typed-store';

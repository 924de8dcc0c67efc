// An app without a view, whose store tests reach through `window.store`.
import '@angular/compiler';
import { createApplication } from '@angular/platform-browser';
import { aesGcm } from 'ngx-http-cache/storage';
import { defineStore, type TypedStore } from 'ngx-http-cache/store';

export interface AppOptions {
  storage: 'indexedDb' | 'localStorage';
  encrypted?: boolean;
}

declare global {
  var store: TypedStore<Record<string, number | undefined>>;
}

const { storage, encrypted }: AppOptions = JSON.parse(decodeURIComponent(location.search.slice(1)));
const STORE = defineStore({
  name: 'harness',
  defaults: {} as Record<string, number | undefined>,
  storage,
  encryption: encrypted ? aesGcm() : undefined,
});

void createApplication().then(({ injector }) => (globalThis.store = injector.get(STORE)));

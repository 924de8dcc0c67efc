import { inject, Injectable } from '@angular/core';
import { defineStore } from 'ngx-http-cache/store';

export type User = 'user-a' | 'user-b';
export type StorageName = 'memory' | 'sessionStorage' | 'localStorage' | 'indexedDb';

const SETTINGS = defineStore<{ user: User | null; offline: boolean; storage: StorageName }>({
  name: 'playground',
  defaults: { user: null, offline: false, storage: 'localStorage' },
  // It is read without waiting, so the first request already knows its user.
  storage: 'localStorage',
});

/** What the visitor has chosen. It outlives a reload, and is the same in every tab. */
@Injectable({ providedIn: 'root' })
export class Settings {
  readonly #store = inject(SETTINGS);

  readonly user = this.#store.signal('user');
  readonly offline = this.#store.signal('offline');
  readonly storage = this.#store.signal('storage');
}

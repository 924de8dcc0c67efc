import localforage from 'localforage';
import type { StorageDriver } from 'ngx-http-cache/storage';

export function localForageDriver(): StorageDriver {
  const forage = localforage.createInstance({ name: 'my-app-cache' });
  return {
    get: (key: string) => forage.getItem<string>(key),
    set: (key: string, value: string) => forage.setItem(key, value),
    delete: (key: string) => forage.removeItem(key),
    keys: () => forage.keys(),
  };
}

import { Preferences } from '@capacitor/preferences';
import type { StorageDriver } from 'ngx-http-cache/storage';

export function preferencesDriver(): StorageDriver {
  return {
    get: async (key: string) => (await Preferences.get({ key })).value,
    set: (key: string, value: string) => Preferences.set({ key, value }),
    delete: (key: string) => Preferences.remove({ key }),
    keys: async () => (await Preferences.keys()).keys,
  };
}

import type { StorageDriver } from './driver';

/** A synchronous driver whose strings last as long as it does. Each call makes an empty one. */
export function memoryDriver(): StorageDriver {
  const values = new Map<string, string>();
  return {
    get: (key: string) => values.get(key),
    set: (key: string, value: string) => void values.set(key, value),
    delete: (key: string) => void values.delete(key),
    keys: (prefix: string) => [...values.keys()].filter((key) => key.startsWith(prefix)),
  };
}

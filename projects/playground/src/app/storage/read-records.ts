import type { StorageName } from '../environment/settings';

const NAMESPACE = 'http-cache';

/** A record as anyone who holds the device can read it. */
export interface RawRecord {
  readonly key: string;
  readonly value: string;
}

/** The cache's records in a storage. */
export async function readRecords(storage: StorageName): Promise<RawRecord[]> {
  if (storage === 'memory') return [];
  const all =
    storage === 'indexedDb'
      ? await readDatabase(`ngx-http-cache:${NAMESPACE}`)
      : readWebStorage(window[storage]);
  return all.filter(({ key }) => key.startsWith(`${NAMESPACE}|cache|`));
}

function readWebStorage(storage: Storage): RawRecord[] {
  return Object.keys(storage)
    .sort()
    .map((key) => ({ key, value: storage.getItem(key) ?? '' }));
}

/** Every record of a database. Looking does not create it. */
async function readDatabase(name: string): Promise<RawRecord[]> {
  if (!(await indexedDB.databases()).some((database) => database.name === name)) return [];
  const database = await resultOf(indexedDB.open(name));
  try {
    const stores = Array.from(database.objectStoreNames, (store) =>
      readStore(database.transaction(store).objectStore(store)),
    );
    return (await Promise.all(stores)).flat();
  } finally {
    database.close();
  }
}

async function readStore(store: IDBObjectStore): Promise<RawRecord[]> {
  const [keys, values] = await Promise.all([
    resultOf(store.getAllKeys()),
    resultOf(store.getAll()),
  ]);
  return keys.map((key, index) => ({ key: String(key), value: asText(values[index]) }));
}

function asText(value: unknown): string {
  if (typeof value === 'string') return value;
  if (value instanceof Uint8Array) return asHex(value);
  return JSON.stringify(value, (_name, member: unknown) =>
    member instanceof ArrayBuffer || member instanceof Uint8Array
      ? asHex(new Uint8Array(member))
      : member,
  );
}

function asHex(bytes: Uint8Array): string {
  return Array.from(bytes, (byte) => byte.toString(16).padStart(2, '0')).join('');
}

function resultOf<T>(request: IDBRequest<T>): Promise<T> {
  return new Promise((resolve, reject) => {
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error);
  });
}

import type { Features } from '../environment/features';
import type { StorageName } from '../environment/settings';
import type { Option } from '../ui/choice';

interface Explained<Value> extends Option<Value> {
  /** What app.config.ts passes to `provideHttpCache` for it. */
  readonly feature?: string;
  readonly summary?: string;
}

export const STORAGES: readonly Explained<StorageName>[] = [
  {
    value: 'memory',
    label: 'Memory',
    summary: 'The default. It needs no setup, writes nothing, and ends with the page.',
  },
  {
    value: 'sessionStorage',
    label: 'sessionStorage',
    feature: 'withSessionStorage()',
    summary: 'Lasts as long as this tab, and no other tab sees it.',
  },
  {
    value: 'localStorage',
    label: 'localStorage',
    feature: 'withLocalStorage()',
    summary: 'Shared by all tabs, and read without waiting. For small answers.',
  },
  { value: 'indexedDb', label: 'IndexedDB' },
];

/** The three ways to set up IndexedDB. */
export const ENCRYPTIONS: readonly Explained<Features['encryption']>[] = [
  {
    value: 'none',
    label: 'None',
    feature: 'withIndexedDb()',
    summary: 'Shared by all tabs, and roomy. It can be encrypted.',
  },
  {
    value: 'device',
    label: 'Device key',
    feature: 'withIndexedDb({ encryption: aesGcm() })',
    summary: 'The key is kept beside the records, so this only stops a casual look.',
  },
  {
    value: 'passphrase',
    label: 'Passphrase',
    feature: 'withIndexedDb({ encryption: aesGcm({ secret: () => passphrase() }) })',
    summary:
      'The key is never stored, so a reload locks it. While it is locked, only memory is used.',
  },
];

import { MEMORY } from '../model/address';
import { isAlive } from '../model/entry';
import { unknownStorage } from '../model/errors';
import type { Extension } from './extension';
import { POLICIES } from './policies';
import { just } from './streams';

const nothing = (): undefined => undefined;

/** The steps of a cache with no feature: it has only memory, and knows nothing of headers. */
export const CORE_STEPS: Extension = {
  place(address) {
    if (address.storage !== MEMORY) throw unknownStorage(address.storage);
    return address;
  },
  answer: (read) => read.lookUp(),
  load: nothing,
  accepts: ({ address, options }, entry, now) =>
    entry.address.version === address.version && isAlive(entry, now, options),
  decide: (read) => POLICIES[read.options.policy ?? 'cache-first'](read),
  serve: (_, response) => just(response),
  join: (_, joining) => joining.follow(),
  send: (read, request) => read.next(request),
  responseOf: nothing,
  keep({ options }, entry, response) {
    if (!response.ok) return undefined;
    // An answer that may not be kept still ends the one before it.
    return options.admits?.(response) === false ? { ...entry, ttl: 0, maxStale: 0 } : entry;
  },
  targetsOf: () => [],
  save: nothing,
  touch: nothing,
  invalidate: nothing,
  loadAll: nothing,
  list: nothing,
};

import { MEMORY } from '../model/address';
import { isAlive } from '../model/entry';
import { unknownStorage } from '../model/errors';
import { marksOf } from '../model/marks';
import { mutatedBy } from '../model/write';
import type { Extension } from './extension';
import { policyFor } from './policies';
import type { Settings } from './settings';
import { just } from './streams';

const nothing = (): undefined => undefined;

/** The steps of a cache with no feature: it has only memory, and knows nothing of headers. */
export const coreSteps = (settings: Settings): Extension => ({
  place(address) {
    if (address.storage !== MEMORY) throw unknownStorage(address.storage);
    return address;
  },
  answer: (read) => read.lookUp(),
  load: nothing,
  accepts: ({ address, options }, entry, now) =>
    entry.address.version === address.version && isAlive(entry, now, options),
  decide: (read) => policyFor(read, read.options.policy)(read),
  serve: (_, response) => just(response),
  join: (_, joining) => joining.follow(),
  send: (read, request) => read.transmit(request),
  responseOf: nothing,
  keep({ options, request }, entry, response) {
    if (!response.ok) return undefined;
    // An answer that may not be kept still ends the one before it.
    return options.admits?.(response, request) === false
      ? { ...entry, ttl: 0, maxStale: 0 }
      : entry;
  },
  write: (_, events) => events,
  targetsOf: ({ context, url }) => ({
    deleted: [
      ...(marksOf(context).invalidates ?? []),
      ...mutatedBy(url, settings.invalidateOnMutation),
    ],
    outdated: [],
  }),
  effectsOf(targets, { outcome }) {
    if (outcome === 'succeeded') return targets;
    const { deleted, outdated } = targets;
    return { deleted: [], outdated: outcome === 'refused' ? [] : [...deleted, ...outdated] };
  },
  save: nothing,
  touch: nothing,
  invalidate: nothing,
  loadAll: nothing,
  list: nothing,
});

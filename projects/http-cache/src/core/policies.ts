import { concat } from 'rxjs';
import type { CacheOptions, CachePolicy, HttpEvents } from '../model/options';
import type { Read } from './extension';

export type Policy = (read: Read) => HttpEvents;

export const POLICIES: Record<CachePolicy | 'shared-network-only', Policy> = {
  'cache-first': (read) => {
    if (read.isFresh) return read.serve();
    return read.options.staleIfError ? read.networkOrEntry() : read.network();
  },

  'stale-while-revalidate': (read) => {
    if (!read.entry) return read.network();
    const answer = read.serve();
    if (!read.isFresh) read.refresh();
    return answer;
  },

  'cache-and-network': (read) =>
    read.entry ? concat(read.serve(), read.refresh()) : read.network(),

  'network-first': (read) => read.networkOrEntry(read.options.networkTimeout),

  'network-only': (read) => read.network(true),

  // For views only. All that refresh one entry make one request, and each hears if that fails.
  'shared-network-only': (read) => read.network(),

  'cache-only': (read) => (read.entry ? read.serve() : read.miss()),
};

/** The named policy, unless that would trust an outdated entry before the network has been asked. */
export function policyFor({ entry }: Read, name: CachePolicy = 'cache-first'): Policy {
  const asksFirst = entry?.outdated && !name.endsWith('-only');
  return asksFirst ? networkOrEntry : POLICIES[name];
}

export const networkOrEntry: Policy = (read) => read.networkOrEntry();

/** Whether an entry written with these options is worth keeping past its `ttl`. */
export function canServeStale({ policy = 'cache-first', staleIfError }: CacheOptions): boolean {
  return !!staleIfError || (policy !== 'cache-first' && policy !== 'network-only');
}

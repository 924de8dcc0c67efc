// What the other entry points may use of the core besides `CACHE`, as `ɵcore`. Every app with the
// cache has these helpers anyway, so naming them together adds no code to a bundle.

import { pastBrowserCache } from '../core/browser-cache';
import type * as state from '../core/cache-state';
import type * as extension from '../core/extension';
import { isGone } from '../core/fallback';
import { provideExtensions } from '../core/feature';
import { inZone } from '../core/streams';
import { afterWrite } from '../core/writes';
import type * as address from '../model/address';
import { isVisibleTo } from '../model/address';
import { CachedResponse } from '../model/cache-info';
import { copyBody } from '../model/copy-body';
import { hasCredentials, SECRET_HEADER, withoutLoginTokens } from '../model/credentials';
import type * as entry from '../model/entry';
import type * as invalidation from '../model/invalidation';
import { isWrite, marksOf, withMarks } from '../model/marks';
import { checkSchema } from '../model/schema';
import type * as target from '../model/target';
import { matchesAny, toSelectors } from '../model/target';
import { pathOf } from '../model/url';
import { outcomeOf } from '../model/write';
import type * as outbox from './outbox-link';

export const core = {
  afterWrite,
  CachedResponse,
  checkSchema,
  copyBody,
  hasCredentials,
  inZone,
  isGone,
  isVisibleTo,
  isWrite,
  marksOf,
  matchesAny,
  pastBrowserCache,
  outcomeOf,
  pathOf,
  provideExtensions,
  SECRET_HEADER,
  toSelectors,
  withMarks,
  withoutLoginTokens,
};

/** A direct alias would come out of the declaration bundler as `type Entry = Entry`. */
interface Types {
  Address: address.Address;
  CacheState: state.CacheState;
  Entry: entry.Entry;
  EntrySummary: entry.EntrySummary;
  Extension: extension.Extension;
  Invalidation: invalidation.Invalidation;
  OutboxView: outbox.OutboxView;
  Read: extension.Read;
  Selector: target.Selector;
}

/* eslint-disable @typescript-eslint/no-namespace, @typescript-eslint/no-empty-object-type --
   It holds only types. Another entry point's declarations can name an interface where it is inferred. */
export declare namespace core {
  interface Address extends Readonly<Types['Address']> {}
  type CacheState = Types['CacheState'];
  type Entry = Types['Entry'];
  interface EntrySummary extends Readonly<Types['EntrySummary']> {}
  type Extension = Types['Extension'];
  interface Invalidation extends Readonly<Types['Invalidation']> {}
  interface OutboxView extends Readonly<Types['OutboxView']> {}
  type Read = Types['Read'];
  type Selector = Types['Selector'];
}

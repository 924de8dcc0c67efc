import { HttpClient, type HttpResourceRequest } from '@angular/common/http';
import { computed, type Signal, untracked } from '@angular/core';
import { map } from 'rxjs';
import { type PageReader, readPages } from './read-pages';
import {
  checkRequestArguments,
  isPublic,
  type RequestOptions,
  toHttpRequest,
} from './resource-request';
import { type CachedResource, toResource } from './to-resource';
import { checkArgument } from './view/errors';
import type { Load } from './view/load';
import { REQUEST_CONTEXT, type RequestContext } from './view/request-context';
import type { Run } from './view/run';
import { type OrNull, readOptions, type ViewOptions } from './view/view-options';
import { ViewSequence } from './view/view-sequence';
import type { ViewState } from './view/view-state';

/** The options of `cachedResource`. `parse` and `schema` are given one page at a time. */
export interface CachedPagesOptions<Page, Cursor>
  extends RequestOptions<Page>, ViewOptions<Page[]> {
  /** The cursor of the page after this one, or `undefined` or `null` at the end. */
  nextCursor(page: Page): Cursor | null | undefined;
}

/** A list that grows. Its value is the array of its pages, which is empty before the first. */
export interface CachedPages<Page> extends CachedResource<Page[]> {
  /** The last page has a next cursor. */
  readonly hasMore: Signal<boolean>;
  readonly isLoadingMore: Signal<boolean>;
  /** Adds the next page. Gives `false` if there is none, or if it is already on its way. */
  loadMore(): boolean;
}

/**
 * A list that grows by one cached page at a time, and follows the cache as `cachedResource` does.
 * A refresh loads the pages in turn, each with the new cursor of the one before, and shows them
 * together.
 *
 * @param request Gives the request of a page. The first cursor is `undefined`. When a signal that
 * it reads for that changes, the list starts again.
 *
 * @example
 * readonly feed = cachedPages<Page, string>((after = '') => `/api/feed?after=${after}`, {
 *   nextCursor: (page) => page.next,
 * });
 */
export function cachedPages<Page = unknown, Cursor = string | number>(
  request: (
    cursor: Cursor | undefined,
    context: RequestContext,
  ) => string | HttpResourceRequest | undefined,
  options: CachedPagesOptions<Page, Cursor> | OrNull<CachedPagesOptions<Page, Cursor>>,
): CachedPages<Page> {
  const given = readOptions<CachedPagesOptions<Page, Cursor>, Page[]>(options, cachedPages);
  const { injector, key, nextCursor, parse = (body) => body as Page } = given;
  checkRequestArguments(request, given);
  const expected = ngDevMode && 'a function from a page to the cursor of the next';
  checkArgument('nextCursor', nextCursor, typeof nextCursor === 'function', expected);
  const isOwnKey = key === undefined || typeof key === 'function';
  checkArgument('key', key, isOwnKey, ngDevMode && 'a function that gives each page its own key');

  const first = computed(() => request(undefined, REQUEST_CONTEXT));
  const reader: PageReader<Page, Cursor> = {
    http: injector.get(HttpClient),
    requestFor: (cursor) =>
      toHttpRequest(
        untracked(() => request(cursor, REQUEST_CONTEXT))!,
        given,
      ),
    parse(body) {
      const page = parse(body);
      return { page, next: nextCursor(page) };
    },
  };
  let hasNext = false;
  const load = (): Load<Page[]> | undefined => {
    const wanted = first();
    if (wanted == null) return undefined;
    const sent = toHttpRequest(wanted, given);
    return {
      values: (run, state) =>
        readPages(run, reader, sent, () => pagesWanted(untracked(state), run)).pipe(
          map((pages) => {
            hasNext = pages.at(-1)!.next != null;
            return pages.map(({ page }) => page);
          }),
        ),
      isPublic: isPublic(sent),
      isPaged: true,
    };
  };

  const views = new ViewSequence(load, { ...given, defaultValue: given.defaultValue ?? [] });
  const hasMore = computed(() => {
    const { shown, isPrevious } = views.state();
    return !!shown && !isPrevious && hasNext;
  });
  const isLoadingMore = computed(() => !!views.state().wantsMore);
  const loadMore = (): boolean => {
    let isStarted = false;
    views.withView((view) => {
      isStarted = hasMore() && !isLoadingMore();
      if (isStarted) view.loadMore();
    });
    return isStarted;
  };
  return { ...(toResource(views) as CachedResource<Page[]>), hasMore, isLoadingMore, loadMore };
}

function pagesWanted({ shown, isPrevious, wantsMore }: ViewState<unknown[]>, run: Run): number {
  const count = shown && !isPrevious ? shown.value.length : 1;
  return wantsMore && !run.isLocal ? count + 1 : count;
}

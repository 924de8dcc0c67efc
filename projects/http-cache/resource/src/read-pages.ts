import { type HttpClient, type HttpRequest, HttpResponse } from '@angular/common/http';
import { ɵcore as core } from 'ngx-http-cache';
import {
  defer,
  filter,
  map,
  type Observable,
  of,
  repeat,
  switchMap,
  take,
  takeLast,
  takeWhile,
  tap,
  throwIfEmpty,
} from 'rxjs';
import { fetchValue } from './resource-request';
import type { Answer } from './view/answer';
import { mixedPages, noResponse } from './view/errors';
import { FROM_VIEW, type Run } from './view/run';
import { isEqual } from './view/share-structure';

interface Parsed<Page, Cursor> {
  readonly page: Page;
  readonly next: Cursor | null | undefined;
}

export interface PageReader<Page, Cursor> {
  readonly http: HttpClient;
  requestFor(cursor: Cursor): HttpRequest<unknown>;
  parse(this: void, body: unknown): Parsed<Page, Cursor>;
}

/** @param count Asked after each page, since `loadMore()` may be called meanwhile. */
export function readPages<Page, Cursor>(
  run: Run,
  reader: PageReader<Page, Cursor>,
  first: HttpRequest<unknown>,
  count: () => number,
): Observable<Parsed<Page, Cursor>[]> {
  const pages: Parsed<Page, Cursor>[] = [];
  let request = first;
  const readNext = (): Observable<Parsed<Page, Cursor> | undefined> => {
    const [last, lastAnswer, lastRequest] = [pages.at(-1), run.latest!, request];
    if (!last) return readPage(run, reader, first);
    request = reader.requestFor(last.next!);
    return readPage(run, reader, request).pipe(
      switchMap((parsed) => {
        // Invalidations that never pause let a run go on, so a write may lie between two pages.
        const isOvertaken = !run.isLocal && lastAnswer?.isInvalid && !lastAnswer.isFallback;
        if (!isOvertaken) return of(parsed);
        return readAgain(run, reader, lastRequest, lastAnswer).pipe(
          map((current) => (hasShifted(last, current) ? undefined : parsed)),
        );
      }),
    );
  };
  return defer(readNext).pipe(
    // A loop, since the pages of a long list that are all in memory would overflow a recursion.
    repeat(),
    takeWhile((parsed) => !!parsed && pages.push(parsed) < count() && parsed.next != null, true),
    takeLast(1),
    map(() => pages),
  );
}

/** Asks the network for a page, and leaves the run with the answers that it had. */
function readAgain<Page, Cursor>(
  run: Run,
  reader: PageReader<Page, Cursor>,
  request: HttpRequest<unknown>,
  answer: Answer,
): Observable<Parsed<Page, Cursor>> {
  const { latest } = run;
  const restore = (): void => {
    run.answers.set(answer.address!.id, answer);
    run.latest = latest;
  };
  return fetchPage(run, reader, request, true).pipe(tap(restore));
}

/** Other items before the same cursor mean that it is a position, and that the list has moved. */
function hasShifted<Page, Cursor>(
  old: Parsed<Page, Cursor>,
  current: Parsed<Page, Cursor>,
): boolean {
  return isEqual(old.next, current.next) && !isEqual(itemsOf(old.page), itemsOf(current.page));
}

/** The items of a page's arrays, by their `id` where they have one. */
function itemsOf(part: unknown): unknown[] {
  if (Array.isArray(part)) return part.map((item?: { id?: unknown }) => item?.id ?? item);
  return part && typeof part === 'object' ? Object.values(part).flatMap(itemsOf) : [];
}

function fetchPage<Page, Cursor>(
  run: Run,
  reader: PageReader<Page, Cursor>,
  request: HttpRequest<unknown>,
  needsNetwork: boolean,
): Observable<Parsed<Page, Cursor>> {
  return fetchValue(run, reader.http, request, reader.parse, needsNetwork).pipe(
    take(1),
    throwIfEmpty(noResponse),
    switchMap((parsed) => withCursorOfServer(parsed, run.latest, reader, request)),
  );
}

/** Reads a page that is no older than the one before it, so that no item is missed or repeated. */
function readPage<Page, Cursor>(
  run: Run,
  reader: PageReader<Page, Cursor>,
  request: HttpRequest<unknown>,
): Observable<Parsed<Page, Cursor>> {
  const before = run.latest;
  const fetch = (needsNetwork: boolean): Observable<Parsed<Page, Cursor>> =>
    fetchPage(run, reader, request, needsNetwork);
  if (!before) return fetch(false);

  const isNew = (answer: Answer): boolean => answer.isFromNetwork && !run.hasReused(answer);
  const isOlder = (answer: Answer): boolean =>
    !isNew(answer) && answer.requestedAt < before.requestedAt + (isNew(before) ? 1 : 0);
  // A write lies between the two, if only the later page knows of it.
  const isPastWrite = (answer: Answer): boolean =>
    (before.isFallback || (before.isInvalid && run.hasReused(before))) &&
    !answer.isInvalid &&
    !run.hasReused(answer);
  // A local run gives up where it would need the network.
  const isUnfit = (answer: Answer): boolean =>
    isOlder(answer) || (run.isLocal && isPastWrite(answer));
  return fetch(false).pipe(
    switchMap((parsed) => (isUnfit(run.latest!) ? fetch(true) : of(parsed))),
    map((parsed) => {
      const answer = run.latest!;
      if (isPastWrite(answer)) throw mixedPages();
      // A shared flight, or a clock that was set back, can date a new page earlier.
      answer.requestedAt = Math.max(answer.requestedAt, before.requestedAt);
      return parsed;
    }),
  );
}

/**
 * The server has yet to hear of an optimistic update, so the next page begins where it would
 * without that. Only the app's interceptors can make a page of the body that the cache has.
 */
function withCursorOfServer<Page, Cursor>(
  parsed: Parsed<Page, Cursor>,
  answer: Answer | undefined,
  { http, parse }: PageReader<Page, Cursor>,
  request: HttpRequest<unknown>,
): Observable<Parsed<Page, Cursor>> {
  const response = answer?.withoutUpdates();
  if (!response) return of(parsed);
  const context = core.withMarks(request.context, { view: () => of(response) });
  return http.request(request.clone({ context: context.set(FROM_VIEW, true) })).pipe(
    filter((event) => event instanceof HttpResponse),
    take(1),
    map(({ body }) => ({ page: parsed.page, next: parse(body).next })),
  );
}

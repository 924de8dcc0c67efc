import { HttpHandler } from '@angular/common/http';
import { computed, PendingTasks } from '@angular/core';
import { ɵCACHE as CACHE, type CacheTarget, ɵcore as core } from 'ngx-http-cache';
import { isObservable, type Observable, tap } from 'rxjs';
import { furtherEntries } from './further-entries';
import { withRequestsIn } from './stream-requests';
import { type CachedResource, toResource } from './to-resource';
import { checkArgument, warnNothingToFollow } from './view/errors';
import type { Load } from './view/load';
import { REQUEST_CONTEXT, type RequestContext } from './view/request-context';
import type { Run } from './view/run';
import { type OrNull, readOptions, type ViewOptions } from './view/view-options';
import { ViewSequence } from './view/view-sequence';

/** What a `cachedRxResource` loads, and how it presents and renews its value. */
export interface CachedRxResourceOptions<T, Params> extends ViewOptions<T> {
  /** What `stream` is given, or `undefined` to stay idle. It may read signals. */
  params?(context: RequestContext): Params;
  /** Called each time that the value may have changed, so it should give a new, cold Observable. */
  stream(given: { params: NoInfer<Exclude<Params, undefined>> }): Observable<T>;
  /** Further entries whose invalidation runs the stream again. */
  follows?: CacheTarget;
}

type Written<T, Params> =
  CachedRxResourceOptions<T, Params> | OrNull<CachedRxResourceOptions<T, Params>>;

/**
 * Like `rxResource`, and live as `cachedResource` is. It follows the cached requests that the
 * stream makes when it is subscribed to, and those that it begins from their answers.
 *
 * @example
 * readonly post = cachedRxResource({
 *   params: () => this.id(),
 *   stream: ({ params: id }) => this.blog.getPostWithAuthor(id),
 * });
 */
export function cachedRxResource<T, Params = null>(
  options: Written<T, Params> & { defaultValue: NoInfer<T> },
): CachedResource<T>;
export function cachedRxResource<T, Params = null>(
  options: Written<T, Params>,
): CachedResource<T | undefined>;
export function cachedRxResource<T, Params>(
  written: Written<T, Params>,
): CachedResource<T | undefined> {
  const options = readOptions<CachedRxResourceOptions<T, Params>, T>(written, cachedRxResource);
  const { injector, stream, follows, params: paramsOf = () => null as Params } = options;
  const expected = ngDevMode && 'a function that gives an Observable';
  checkArgument('stream', stream, typeof stream === 'function', expected);
  checkArgument('params', paramsOf, typeof paramsOf === 'function', ngDevMode && 'a function');
  const targets = follows === undefined ? undefined : core.toSelectors(follows);
  const cache = injector.get(CACHE);
  const handler = injector.get(HttpHandler);
  const pendingTasks = injector.get(PendingTasks);
  let mayWarn = !targets;

  const values = (run: Run, params: Exclude<Params, undefined>): Observable<T> => {
    const source = withRequestsIn(run, handler, () => {
      const source = stream({ params });
      checkArgument('stream', stream, isObservable(source), expected);
      return source;
    });
    const complete = (): void => {
      if (!ngDevMode || !mayWarn) return;
      mayWarn = false;
      if (![...run.answers.values()].some(({ address }) => address)) warnNothingToFollow();
    };
    // A server render must also wait for a stream that has more in it than requests.
    const release = run.isLocal ? undefined : pendingTasks.add();
    return source.pipe(tap({ next: release, complete, finalize: release }));
  };

  const wanted = computed(() => paramsOf(REQUEST_CONTEXT));
  const load = (): Load<T> | undefined => {
    const params = wanted() as Exclude<Params, undefined> | undefined;
    if (params === undefined) return undefined;
    return {
      values: (run) => values(run, params),
      further: targets && furtherEntries(cache, targets),
    };
  };
  return toResource(new ViewSequence(load, options));
}

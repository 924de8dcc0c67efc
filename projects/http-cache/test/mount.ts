import { type HttpResourceRequest } from '@angular/common/http';
import { DestroyRef, Injector } from '@angular/core';
import { TestBed } from '@angular/core/testing';
import { cachedResource, type CachedResourceOptions } from 'ngx-http-cache/resource';
import type { App } from './app';
import { pause } from './time';

type Request = string | HttpResourceRequest | undefined;

/** A started `cachedResource`. */
export function mount<T = unknown>(
  app: Pick<App, 'injector'>,
  request: string | (() => Request),
  options: CachedResourceOptions<T> = {},
) {
  const requestFn = typeof request === 'string' ? () => request : request;
  return mountWith(app, (injector) => cachedResource<T>(requestFn, { ...options, injector }));
}

/** A started resource of any kind, with an injector of its own that `unmount` destroys. */
export function mountWith<R extends object>(
  app: Pick<App, 'injector'>,
  create: (injector: Injector) => R,
) {
  const injector = Injector.create({ providers: [], parent: app.injector });
  const resource = create(injector);
  let isMounted = true;
  const unmount = () => {
    if (isMounted) injector.destroy();
    isMounted = false;
  };
  app.injector.get(DestroyRef).onDestroy(unmount);
  TestBed.tick();
  return { ...resource, unmount };
}

/** Lets resources act on what has happened. */
export async function settle() {
  TestBed.tick();
  await pause();
}

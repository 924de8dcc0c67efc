import { type HttpResourceRequest } from '@angular/common/http';
import { DestroyRef, Injector } from '@angular/core';
import { TestBed } from '@angular/core/testing';
import { cachedResource, type CachedResourceOptions } from 'ngx-http-cache/resource';
import type { App } from './app';
import { pause } from './time';

type Request = string | HttpResourceRequest | undefined;

/** A started resource, with an injector of its own that `unmount` destroys. */
export function mount<T = unknown>(
  app: App,
  request: string | (() => Request),
  options: CachedResourceOptions<T> = {},
) {
  const injector = Injector.create({ providers: [], parent: app.injector });
  const resource = cachedResource<T>(typeof request === 'string' ? () => request : request, {
    ...options,
    injector,
  });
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

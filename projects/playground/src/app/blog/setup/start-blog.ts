import { APP_BASE_HREF } from '@angular/common';
import { provideHttpClient, withFetch, withInterceptors } from '@angular/common/http';
import { provideBrowserGlobalErrorListeners } from '@angular/core';
import { bootstrapApplication } from '@angular/platform-browser';
import {
  provideRouter,
  withComponentInputBinding,
  withInMemoryScrolling,
  withRouterConfig,
} from '@angular/router';
import { cacheInterceptor } from 'ngx-http-cache';
import { callsInterceptor } from '../../environment/calls';
import { networkInterceptor } from '../../environment/network';
import { baseUrlInterceptor, tokenInterceptor } from '../api/interceptors';
import { routes } from '../pages/routes';
import { BlogApp } from './blog-app';
import { provideBlogCache } from './cache';
import { currentChoices } from './choices';

export function startBlog(): Promise<unknown> {
  const choices = currentChoices();
  const hasCache = choices.cache !== 'none';
  return bootstrapApplication(BlogApp, {
    providers: [
      provideBrowserGlobalErrorListeners(),
      { provide: APP_BASE_HREF, useValue: '/blog' },
      provideRouter(
        routes,
        withComponentInputBinding(),
        withInMemoryScrolling({ scrollPositionRestoration: 'top' }),
        withRouterConfig({ defaultQueryParamsHandling: 'preserve' }),
      ),
      provideHttpClient(
        withFetch(),
        // The first and the last run the playground's counters and its offline switch.
        withInterceptors([
          callsInterceptor,
          baseUrlInterceptor,
          tokenInterceptor,
          ...(hasCache ? [cacheInterceptor] : []),
          networkInterceptor,
        ]),
      ),
      hasCache ? provideBlogCache(choices) : [],
    ],
  });
}

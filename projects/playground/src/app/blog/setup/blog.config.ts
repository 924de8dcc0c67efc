import { APP_BASE_HREF } from '@angular/common';
import { provideHttpClient, withFetch, withInterceptors } from '@angular/common/http';
import { type ApplicationConfig, provideBrowserGlobalErrorListeners } from '@angular/core';
import { provideRouter, withComponentInputBinding, withInMemoryScrolling, withRouterConfig } from '@angular/router';
import { cacheInterceptor } from 'ngx-http-cache';
import { callsInterceptor } from '../../environment/calls';
import { networkInterceptor } from '../../environment/network';
import { baseUrlInterceptor, tokenInterceptor } from '../api/interceptors';
import { routes } from '../pages/routes';
import { provideBlogCache } from './cache';
import { currentChoices } from './choices';

export const BLOG_PATH = '/blog';

export function blogConfig(): ApplicationConfig {
  const choices = currentChoices();
  const hasCache = choices.cache !== 'none';
  return {
    providers: [
      provideBrowserGlobalErrorListeners(),
      { provide: APP_BASE_HREF, useValue: BLOG_PATH },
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
  };
}

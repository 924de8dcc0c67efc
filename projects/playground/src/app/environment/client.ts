import { provideHttpClient, withFetch, withInterceptors } from '@angular/common/http';
import type { EnvironmentProviders } from '@angular/core';
import { cacheInterceptor } from 'ngx-http-cache';
import { callsInterceptor } from './calls';
import { networkInterceptor } from './network';
import { authInterceptor } from './session';

/** A real app needs only the middle two interceptors; the outer two run the playground. */
export function provideClient(): EnvironmentProviders {
  return provideHttpClient(
    withFetch(),
    withInterceptors([callsInterceptor, authInterceptor, cacheInterceptor, networkInterceptor]),
  );
}

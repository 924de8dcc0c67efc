import type { ApplicationConfig } from '@angular/core';
import { provideClientHydration } from '@angular/platform-browser';
import { provideRouter } from '@angular/router';
import { routes } from './app.routes';
import { commonProviders } from './providers';

export const appConfig: ApplicationConfig = {
  providers: [provideRouter(routes), provideClientHydration(), commonProviders()],
};

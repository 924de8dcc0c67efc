import { type ApplicationConfig, provideBrowserGlobalErrorListeners } from '@angular/core';
import { provideRouter } from '@angular/router';
import { provideHttpCache } from 'ngx-http-cache';
import { routes } from './app.routes';
import { provideClient } from './environment/client';
import { currentUser } from './environment/session';

export const appConfig: ApplicationConfig = {
  providers: [
    provideBrowserGlobalErrorListeners(),
    provideRouter(routes),
    provideClient(),
    provideHttpCache({ scope: currentUser }),
  ],
};

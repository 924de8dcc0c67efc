import {
  type ApplicationConfig,
  inject,
  provideAppInitializer,
  provideBrowserGlobalErrorListeners,
} from '@angular/core';
import { provideRouter, withRouterConfig } from '@angular/router';
import {
  provideHttpCache,
  withIndexedDb,
  withLocalStorage,
  withSessionStorage,
  withTabSync,
} from 'ngx-http-cache';
import { withOutbox } from 'ngx-http-cache/offline';
import { aesGcm } from 'ngx-http-cache/storage';
import { routes } from './app.routes';
import { provideClient } from './environment/client';
import { chosenFeatures } from './environment/features';
import { announceReconnects } from './environment/network';
import { currentUser } from './environment/session';
import { showQueuedTodo } from './offline/show-queued-todo';
import { Vault } from './storage/vault';

const { encryption, tabSync } = chosenFeatures();

const encryptions = {
  none: undefined,
  device: aesGcm(),
  passphrase: aesGcm({ secret: () => inject(Vault).passphrase() }),
};

export const appConfig: ApplicationConfig = {
  providers: [
    provideBrowserGlobalErrorListeners(),
    provideRouter(routes, withRouterConfig({ defaultQueryParamsHandling: 'preserve' })),
    provideClient(),
    provideHttpCache(
      { scope: currentUser, storage: 'memory' },
      withSessionStorage(),
      withLocalStorage(),
      withIndexedDb({ encryption: encryptions[encryption] }),
      withOutbox({ optimistic: showQueuedTodo }),
      ...(tabSync ? [withTabSync()] : []),
    ),
    provideAppInitializer(announceReconnects),
  ],
};

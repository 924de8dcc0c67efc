import type { Routes } from '@angular/router';
import { provideHttpCache, withHttpSemantics } from 'ngx-http-cache';
import { BasicsPage } from './basics/basics-page';
import { provideClient } from './environment/client';
import { currentUser } from './environment/session';
import { FeedPage } from './feed/feed-page';
import { HeadersPage } from './headers/headers-page';
import { LivePage } from './live/live-page';
import { OfflinePage } from './offline/offline-page';
import { PoliciesPage } from './policies/policies-page';
import { StoragePage } from './storage/storage-page';

export const pages = [
  { path: 'basics', title: 'Basics', component: BasicsPage },
  { path: 'storage', title: 'Storage', component: StoragePage },
  { path: 'policies', title: 'Policies', component: PoliciesPage },
  {
    path: 'headers',
    title: 'Headers',
    component: HeadersPage,
    // Apart from the app's cache, which overrules the `no-store` on most of the server's answers.
    providers: [
      provideClient(),
      provideHttpCache({ namespace: 'headers', scope: currentUser }, withHttpSemantics()),
    ],
  },
  { path: 'live', title: 'Live data', component: LivePage },
  { path: 'feed', title: 'Feed', component: FeedPage },
  { path: 'offline', title: 'Offline', component: OfflinePage },
];

export const routes: Routes = [...pages, { path: '**', redirectTo: 'basics' }];

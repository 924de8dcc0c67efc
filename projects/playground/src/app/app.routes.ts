import type { Routes } from '@angular/router';
import { provideHttpCache, withHttpSemantics } from 'ngx-http-cache';
import { BasicsPage } from './basics/basics-page';
import { provideClient } from './environment/client';
import { currentUser } from './environment/session';
import { HeadersPage } from './headers/headers-page';
import { PoliciesPage } from './policies/policies-page';

export const pages = [
  { path: 'basics', title: 'Basics', component: BasicsPage },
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
];

export const routes: Routes = [...pages, { path: '**', redirectTo: 'basics' }];

import type { Routes } from '@angular/router';
import { BasicsPage } from './basics/basics-page';
import { PoliciesPage } from './policies/policies-page';

export const pages = [
  { path: 'basics', title: 'Basics', component: BasicsPage },
  { path: 'policies', title: 'Policies', component: PoliciesPage },
];

export const routes: Routes = [...pages, { path: '**', redirectTo: 'basics' }];

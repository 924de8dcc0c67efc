import type { Routes } from '@angular/router';
import { ClientPage } from './client-page';
import { AboutPage, AccountPage, NewsPage, PurgePage, TickerPage } from './server-pages';
import { ViewsPage } from './views-page';

export const routes: Routes = [
  { path: 'client', component: ClientPage },
  { path: 'about', component: AboutPage },
  { path: 'about-now', component: AboutPage },
  { path: 'account', component: AccountPage },
  { path: 'news', component: NewsPage },
  { path: 'purge', component: PurgePage },
  { path: 'ticker', component: TickerPage },
  { path: 'views', component: ViewsPage },
];

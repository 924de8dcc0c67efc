import type { Routes } from '@angular/router';
import { AuthorPage } from './author-page';
import { EditorPage } from './editor-page';
import { HomePage } from './home-page';
import { Layout } from './layout';
import { PostPage } from './post-page';
import { SignInPage } from './sign-in-page';

export const routes: Routes = [
  {
    path: '',
    component: Layout,
    children: [
      { path: 'latest', component: HomePage },
      { path: 'feed', component: HomePage, data: { isFeed: true } },
      { path: 'tags/:tag', component: HomePage },
      { path: 'posts/:id', component: PostPage },
      { path: 'posts/:id/edit', component: EditorPage },
      { path: 'write', component: EditorPage },
      { path: 'authors/:handle', component: AuthorPage },
      { path: 'authors/:handle/liked', component: AuthorPage, data: { showsLiked: true } },
      { path: 'sign-in', component: SignInPage },
      { path: '**', redirectTo: 'latest' },
    ],
  },
];

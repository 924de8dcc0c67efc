import { bootstrapApplication } from '@angular/platform-browser';
import { App } from './app/app';
import { appConfig } from './app/app.config';

// The blog is an application of its own, so that it can start with any cache or with none.
const started = location.pathname.startsWith('/blog')
  ? import('./app/blog/setup/start-blog').then(({ startBlog }) => startBlog())
  : bootstrapApplication(App, appConfig);

started.catch((error: unknown) => console.error(error));

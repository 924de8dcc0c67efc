import { bootstrapApplication } from '@angular/platform-browser';
import { App } from './app/app';
import { appConfig } from './app/app.config';
import { BlogApp } from './app/blog/setup/blog-app';
import { BLOG_PATH, blogConfig } from './app/blog/setup/blog.config';

// The blog is an application of its own, so that it can start with any cache or with none.
const started = location.pathname.startsWith(BLOG_PATH)
  ? bootstrapApplication(BlogApp, blogConfig())
  : bootstrapApplication(App, appConfig);

started.catch((error: unknown) => console.error(error));

import { bootstrapApplication, platformBrowser } from '@angular/platform-browser';
import { App } from './app/app';
import { AppModule } from './app/app-module';
import { appConfig } from './app/app.config';

if (new URLSearchParams(location.search).get('bootstrap') === 'NgModule') {
  platformBrowser().bootstrapModule(AppModule).catch(console.error);
} else {
  bootstrapApplication(App, appConfig).catch(console.error);
}

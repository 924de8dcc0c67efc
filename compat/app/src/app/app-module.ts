import { Component, NgModule } from '@angular/core';
import { BrowserModule } from '@angular/platform-browser';
import { RouterModule } from '@angular/router';
import { routes } from './app.routes';
import { commonProviders } from './providers';

@Component({
  selector: 'app-root',
  // eslint-disable-next-line @angular-eslint/prefer-standalone -- This is the case under test.
  standalone: false,
  template: '<p>Bootstrapped by an NgModule</p><router-outlet />',
})
export class ModuleRoot {}

@NgModule({
  declarations: [ModuleRoot],
  imports: [BrowserModule, RouterModule.forRoot(routes)],
  providers: commonProviders(),
  bootstrap: [ModuleRoot],
})
export class AppModule {}

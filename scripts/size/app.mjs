/**
 * The source of an app that shows the answer to one request, with `parts` added to it.
 * A later part's `httpFeatures`, `providers` and `context` replace an earlier one's; `imports`,
 * `declarations` and `members` add up.
 */
export function appSource(...parts) {
  const all = (field) => parts.map((part) => part[field] ?? '').join('\n');
  const {
    httpFeatures = 'withInterceptors([])',
    providers = '',
    context,
  } = Object.assign({}, ...parts);
  return `
    import { HttpClient, provideHttpClient, withInterceptors } from '@angular/common/http';
    import { Component, inject, signal } from '@angular/core';
    import { bootstrapApplication } from '@angular/platform-browser';
    ${all('imports')}
    ${all('declarations')}

    @Component({ selector: 'app-root', template: '{{ todos() }}' })
    class App {
      readonly http = inject(HttpClient);
      readonly todos = signal<unknown>(null);
      ${all('members')}

      constructor() {
        this.http
          .get('/api/todos'${context ? `, { context: ${context} }` : ''})
          .subscribe((todos) => this.todos.set(todos));
      }
    }

    bootstrapApplication(App, { providers: [provideHttpClient(${httpFeatures}), ${providers}] });
  `;
}

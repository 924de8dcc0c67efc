import type { SchematicContext, Tree } from '@angular-devkit/schematics';
import ts from 'typescript';
import type { Application } from './application';
import { CannotEdit, placeOf } from './cannot-edit';
import { append, edit, type Use } from './edit';
import { injectorOf, isInside, rootUses } from './references';
import { addRootProvider, findRootCall } from './root-providers';
import { readStartup, type Startup } from './startup-files';
import { findCalls, findUses, HTTP, isCallOf, LIBRARY } from './symbols';

/** The features of `provideHttpClient` that may follow the cache: they change no request. */
const ORDER_FREE_FEATURES = [
  'withFetch',
  'withXhr',
  'withXsrfConfiguration',
  'withNoXsrfProtection',
];

/** Makes the cache the last interceptor of the root `HttpClient`, where it sees the credentials. */
export function addInterceptor(
  tree: Tree,
  app: Application,
  logger: SchematicContext['logger'],
): void {
  const startup = readStartup(tree, app);
  if (rootUses(startup, 'cacheInterceptor', LIBRARY).length) return;

  const client = findRootCall(startup, 'provideHttpClient', HTTP);
  if (client) extendClient(tree, startup, client);
  else provideClient(tree, startup, app);

  const linksToCache = [
    ...findUses(startup.files, 'cacheInterceptor', LIBRARY),
    ...findUses(startup.files, 'withRequestsMadeViaParent', HTTP),
  ];
  for (const call of findCalls(startup.files, 'provideHttpClient', HTTP)) {
    if (injectorOf(startup, call) !== 'route') continue;
    if (linksToCache.some((link) => isInside(link, call))) continue;
    logger.warn(
      `The route at ${placeOf(call)} has its own HttpClient. ` +
        'To cache its requests, it needs cacheInterceptor or withRequestsMadeViaParent().',
    );
  }
}

function extendClient(tree: Tree, startup: Startup, call: ts.CallExpression): void {
  // The module's class interceptors would follow the cache if the module is listed later.
  // Angular runs them once, at the first place where they are named.
  const namesClasses = call.arguments.some((it) => isCallOf(it, 'withInterceptorsFromDi', HTTP));
  const ahead = usesClientModule(startup) && !namesClasses ? ['withInterceptorsFromDi'] : [];

  const last = call.arguments
    .filter((feature) => !ORDER_FREE_FEATURES.some((name) => isCallOf(feature, name, HTTP)))
    .at(-1);
  const interceptors = last && isCallOf(last, 'withInterceptors', HTTP) && last.arguments[0];
  edit(tree, call.getSourceFile(), (use) =>
    !ahead.length && interceptors && ts.isArrayLiteralExpression(interceptors)
      ? append(interceptors.elements, use('cacheInterceptor', LIBRARY))
      : append(call.arguments, featuresWithCache(use, ahead)),
  );
}

function provideClient(tree: Tree, startup: Startup, app: Application): void {
  const backend = findOwnBackend(startup);
  if (backend) {
    throw new CannotEdit(
      `A new provideHttpClient would replace the provider at ${placeOf(backend)}, ` +
        'unless it is listed before it.',
    );
  }
  addRootProvider(
    tree,
    startup,
    (use) =>
      `${use('provideHttpClient', HTTP)}(${featuresWithCache(use, featuresToKeep(app, startup))})`,
  );
}

function featuresWithCache(use: Use, ahead: string[]): string {
  return [
    ...ahead.map((name) => `${use(name, HTTP)}()`),
    `${use('withInterceptors', HTTP)}([${use('cacheInterceptor', LIBRARY)}])`,
  ].join(', ');
}

/** What a new `provideHttpClient` needs so as to take nothing from the application. */
function featuresToKeep(app: Application, startup: Startup): string[] {
  const defaultsToFetch = app.angular >= 22;
  if (usesClientModule(startup)) {
    return [...(defaultsToFetch ? ['withXhr'] : []), 'withInterceptorsFromDi'];
  }
  return app.rendersOnServer && !defaultsToFetch ? ['withFetch'] : [];
}

/** Where the application has its own provider of something that `provideHttpClient` provides. */
function findOwnBackend(startup: Startup): ts.Node | undefined {
  return [
    ...['HttpBackend', 'HttpHandler', 'HttpClient']
      .flatMap((token) => findUses(startup.files, token, HTTP))
      .filter(
        ({ parent }) => ts.isPropertyAssignment(parent) && parent.name.getText() === 'provide',
      ),
    ...findUses(startup.files, 'HttpClientInMemoryWebApiModule', 'angular-in-memory-web-api'),
  ].find((use) => injectorOf(startup, use) === 'root');
}

function usesClientModule(startup: Startup): boolean {
  return rootUses(startup, 'HttpClientModule', HTTP).length > 0;
}

import { type Rule, SchematicsException, type Tree } from '@angular-devkit/schematics';
import { addRootProvider } from '@schematics/angular/utility';
import ts from 'typescript';
import { append } from './append';
import { type Application, startupFiles } from './application';
import { findCalls, findUses, HTTP, isCallOf, isInRoute, LIBRARY } from './symbols';

/** The features of `provideHttpClient` that may follow the cache: they change no request. */
const ORDER_FREE_FEATURES = [
  'withFetch',
  'withXhr',
  'withXsrfConfiguration',
  'withNoXsrfProtection',
];

/** Makes the cache the last interceptor of the root `HttpClient`, where it sees the credentials. */
export function addInterceptor(app: Application): Rule {
  return (tree, { logger }) => {
    const files = startupFiles(tree, app);
    if (findUses(files, 'cacheInterceptor', LIBRARY).length) return tree;

    const calls = findCalls(files, 'provideHttpClient', HTTP);
    const rootCalls = calls.filter((call) => !isInRoute(call));
    if (rootCalls.length > 1) {
      throw new SchematicsException(
        `provideHttpClient is called more than once: ${rootCalls.map(placeOf).join(', ')}. ` +
          'Add withInterceptors([cacheInterceptor]) to the end of the one that takes effect last.',
      );
    }
    for (const call of calls.filter(isInRoute)) {
      logger.warn(
        `The route at ${placeOf(call)} has its own HttpClient. ` +
          'To cache its requests, give it cacheInterceptor or withRequestsMadeViaParent().',
      );
    }
    return rootCalls.length ? extendClient(tree, rootCalls[0]) : provideClient(app, files);
  };
}

function extendClient(tree: Tree, call: ts.CallExpression): void {
  const file = call.getSourceFile();
  const last = call.arguments
    .filter((feature) => !ORDER_FREE_FEATURES.some((name) => isCallOf(feature, name, HTTP)))
    .at(-1);
  const interceptors = last && isCallOf(last, 'withInterceptors', HTTP) && last.arguments[0];
  if (interceptors && ts.isArrayLiteralExpression(interceptors)) {
    append(tree, interceptors.elements, file, (use) => use('cacheInterceptor', LIBRARY));
  } else {
    append(
      tree,
      call.arguments,
      file,
      (use) => `${use('withInterceptors', HTTP)}([${use('cacheInterceptor', LIBRARY)}])`,
    );
  }
}

function provideClient(app: Application, files: ts.SourceFile[]): Rule {
  return addRootProvider(app.name, ({ code, external }) => {
    const features = [
      ...featuresToKeep(app, files).map((name) => `${external(name, HTTP)}()`),
      `${external('withInterceptors', HTTP)}([${external('cacheInterceptor', LIBRARY)}])`,
    ];
    return code`${external('provideHttpClient', HTTP)}(${features.join(', ')})`;
  });
}

/** What a new `provideHttpClient` needs so as to take nothing from the application. */
function featuresToKeep(app: Application, files: ts.SourceFile[]): string[] {
  const defaultsToFetch = app.angular >= 22;
  if (findUses(files, 'HttpClientModule', HTTP).length) {
    return [...(defaultsToFetch ? ['withXhr'] : []), 'withInterceptorsFromDi'];
  }
  return app.rendersOnServer && !defaultsToFetch ? ['withFetch'] : [];
}

function placeOf(node: ts.Node): string {
  const file = node.getSourceFile();
  return `${file.fileName.slice(1)}:${file.getLineAndCharacterOfPosition(node.getStart()).line + 1}`;
}

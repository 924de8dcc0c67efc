import { type Rule, SchematicsException } from '@angular-devkit/schematics';
import { addFeatures, featuresFor, type StorageName } from './add-features';
import { addInterceptor } from './add-interceptor';
import { findApplication } from './application';
import { CannotEdit } from './cannot-edit';

interface Options {
  readonly project?: string;
  readonly storage: StorageName;
}

/** Adds the interceptor, the chosen storage and revalidation, each only if the application lacks it. */
export function ngAdd({ project, storage }: Options): Rule {
  return async (tree, context) => {
    const app = await findApplication(tree, project);
    try {
      addInterceptor(tree, app, context.logger);
      addFeatures(tree, app, storage, context.logger);
    } catch (error) {
      if (!(error instanceof CannotEdit)) throw error;
      // The CLI writes nothing of a schematic that throws.
      throw new SchematicsException(`${error.message}\n${instructions(storage)}`);
    }
    context.logger.info(
      'Cache a request with http.get(url, { context: withCache() }).\n' +
        'If users sign in with a cookie, give provideHttpCache a `scope`, ' +
        'or call CacheManager.clear() at logout.',
    );
  };
}

function instructions(storage: StorageName): string {
  const features = featuresFor(storage).map((name) => `${name}()`);
  return [
    "No source file was changed. Add this to the application's providers by hand, " +
      'with cacheInterceptor after any other interceptor:',
    '  provideHttpClient(withInterceptors([cacheInterceptor]))',
    `  provideHttpCache(${features.join(', ')})`,
    "provideHttpClient and withInterceptors are in '@angular/common/http', " +
      "the rest in 'ngx-http-cache'.",
  ].join('\n');
}

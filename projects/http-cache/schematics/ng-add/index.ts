import { chain, type Rule } from '@angular-devkit/schematics';
import { addInterceptor } from './add-interceptor';
import { addStorage, type StorageName } from './add-storage';
import { findApplication } from './application';

interface Options {
  readonly project?: string;
  readonly storage: StorageName;
}

/** Adds the interceptor and the chosen storage, each only if the application lacks it. */
export function ngAdd({ project, storage }: Options): Rule {
  return async (tree) => {
    const app = await findApplication(tree, project);
    return chain([
      addInterceptor(app),
      addStorage(app, storage),
      (_, { logger }) =>
        logger.info(
          'Cache a request with http.get(url, { context: withCache() }).\n' +
            'If users sign in with a cookie, give provideHttpCache a `scope`, ' +
            'or call CacheManager.clear() at logout.',
        ),
    ]);
  };
}

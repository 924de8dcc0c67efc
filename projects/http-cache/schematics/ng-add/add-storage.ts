import type { Rule } from '@angular-devkit/schematics';
import { addRootProvider } from '@schematics/angular/utility';
import { append } from './append';
import { type Application, startupFiles } from './application';
import { findCalls, findUses, isInRoute, LIBRARY } from './symbols';

const FEATURES = {
  memory: undefined,
  sessionStorage: 'withSessionStorage',
  localStorage: 'withLocalStorage',
  indexedDb: 'withIndexedDb',
};

export type StorageName = keyof typeof FEATURES;

/** Adds the feature of a storage to an existing or a new `provideHttpCache`. */
export function addStorage(app: Application, storage: StorageName): Rule {
  return (tree) => {
    const feature = FEATURES[storage];
    if (!feature) return tree;
    const files = startupFiles(tree, app);
    if (findUses(files, feature, LIBRARY).some((use) => !isInRoute(use))) return tree;

    const call = findCalls(files, 'provideHttpCache', LIBRARY).find((found) => !isInRoute(found));
    if (call) {
      append(tree, call.arguments, call.getSourceFile(), (use) => `${use(feature, LIBRARY)}()`);
      return tree;
    }
    return addRootProvider(
      app.name,
      ({ code, external }) =>
        code`${external('provideHttpCache', LIBRARY)}(${external(feature, LIBRARY)}())`,
    );
  };
}

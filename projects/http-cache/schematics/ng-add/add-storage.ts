import type { SchematicContext, Tree } from '@angular-devkit/schematics';
import type { Application } from './application';
import { append, edit } from './edit';
import { rootUses } from './references';
import { addRootProvider, findRootCall } from './root-providers';
import { readStartup } from './startup-files';
import { LIBRARY } from './symbols';

export const STORAGE_FEATURES = {
  memory: undefined,
  sessionStorage: 'withSessionStorage',
  localStorage: 'withLocalStorage',
  indexedDb: 'withIndexedDb',
};

export type StorageName = keyof typeof STORAGE_FEATURES;

/** Adds the feature of a storage to an existing or a new `provideHttpCache`. */
export function addStorage(
  tree: Tree,
  app: Application,
  storage: StorageName,
  logger: SchematicContext['logger'],
): void {
  const feature = STORAGE_FEATURES[storage];
  if (!feature) return;
  const startup = readStartup(tree, app);
  if (rootUses(startup, feature, LIBRARY).length) return;

  const call = findRootCall(startup, 'provideHttpCache', LIBRARY);
  if (!call) {
    addRootProvider(
      tree,
      startup,
      (use) => `${use('provideHttpCache', LIBRARY)}(${use(feature, LIBRARY)}())`,
    );
    return;
  }
  edit(tree, call.getSourceFile(), (use) => append(call.arguments, `${use(feature, LIBRARY)}()`));

  const others = [...Object.values(STORAGE_FEATURES), 'withStorage'];
  if (others.some((other) => other && rootUses(startup, other, LIBRARY).length)) {
    logger.warn(
      `The default storage has not changed. To use the new one, give { storage: '${storage}' } ` +
        'to provideHttpCache or withCache.',
    );
  }
}

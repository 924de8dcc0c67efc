import type { SchematicContext, Tree } from '@angular-devkit/schematics';
import type { Application } from './application';
import { append, edit, type Use } from './edit';
import { rootUses } from './references';
import { addRootProvider, findRootCall } from './root-providers';
import { readStartup } from './startup-files';
import { LIBRARY } from './symbols';

const STORAGE_FEATURES = {
  memory: undefined,
  sessionStorage: 'withSessionStorage',
  localStorage: 'withLocalStorage',
  indexedDb: 'withIndexedDb',
};

export type StorageName = keyof typeof STORAGE_FEATURES;

/** The features that an application with this storage starts with. */
export function featuresFor(storage: StorageName): string[] {
  return [STORAGE_FEATURES[storage] ?? [], 'withRevalidation'].flat();
}

/** Adds the features that the application lacks to an existing or a new `provideHttpCache`. */
export function addFeatures(
  tree: Tree,
  app: Application,
  storage: StorageName,
  logger: SchematicContext['logger'],
): void {
  const startup = readStartup(tree, app);
  const has = (feature?: string): boolean =>
    !!feature && rootUses(startup, feature, LIBRARY).length > 0;
  const missing = featuresFor(storage).filter((feature) => !has(feature));
  if (!missing.length) return;

  const calls = (use: Use): string => missing.map((name) => `${use(name, LIBRARY)}()`).join(', ');
  const call = findRootCall(startup, 'provideHttpCache', LIBRARY);
  if (call) edit(tree, call.getSourceFile(), (use) => append(call.arguments, calls(use)));
  else
    addRootProvider(tree, startup, (use) => `${use('provideHttpCache', LIBRARY)}(${calls(use)})`);

  const addsStorage = missing.some((feature) => feature === STORAGE_FEATURES[storage]);
  if (call && addsStorage && [...Object.values(STORAGE_FEATURES), 'withStorage'].some(has)) {
    logger.warn(
      `The default storage has not changed. To use the new one, give { storage: '${storage}' } ` +
        'to provideHttpCache or withCache.',
    );
  }
}

const library = 'projects/http-cache';

/**
 * The layers of the library, the lowest first. A file imports from its own part and from lower
 * rows only, so the parts of one row do not import each other. A part is a folder with all that is
 * below it, the files directly in a folder (`/*`), or one file.
 */
const layers = [
  ['storage/src/platform/'],
  ['storage/src/drivers/'],
  ['storage/src/encryption/'],
  ['storage/src/*'],
  ['src/model/'],
  ['src/core/'],
  ['src/api/', 'src/optimistic/', 'src/persistence/', 'src/revalidation/', 'src/semantics/'],
  ['src/tabs/'],
  ['src/features/'],
  ['src/public-api.ts'],
  ['resource/src/', 'offline/src/', 'store/src/', 'devtools/src/', 'testing/src/'],
];

const persistenceLayers = [
  ['src/persistence/records/'],
  ['src/persistence/log/', 'src/persistence/upkeep/'],
  ['src/persistence/deletion/'],
  ['src/persistence/*'],
];

const outboxLayers = [
  ['offline/src/common/'],
  ['offline/src/record/'],
  ['offline/src/queue/'],
  ['offline/src/delivery/'],
  ['offline/src/*'],
];

function pattern(part) {
  return `^${library}/${part.replaceAll('.', '\\.').replace('*', '[^/]+$')}`;
}

/** The rules for a table of layers, which must cover each file that matches `scope`. */
function layerRules(scope, rows) {
  const everyFileInALayer = {
    name: 'in-no-layer',
    comment: 'Move the file into a layer, or add its folder to the table of layers.',
    // A rule about single files needs a condition on their dependents. This is the widest.
    module: { path: scope, pathNot: rows.flat().map(pattern), numberOfDependentsLessThan: 100 },
    from: {},
  };
  const downOnly = rows.flatMap((row, index) =>
    row.map((part) => ({
      name: 'down-the-layers',
      comment: `${part} imports only from itself and from lower layers.`,
      from: { path: pattern(part) },
      to: { path: scope, pathNot: [part, ...rows.slice(0, index).flat()].map(pattern) },
    })),
  );
  return [everyFileInALayer, ...downOnly];
}

const rules = [
  { name: 'file-cycle', from: {}, to: { circular: true } },
  { name: 'folder-cycle', scope: 'folder', from: { path: `^${library}/` }, to: { circular: true } },
  {
    name: 'entry-point-by-name',
    comment: 'Import another entry point by its package name.',
    from: { path: `^(${library}/(?:[^/]+/|)src/)` },
    to: { path: `^${library}/`, pathNot: '^$1', dependencyTypesNot: ['aliased-tsconfig'] },
  },
  {
    name: 'storage-without-http',
    comment: '/storage knows nothing of HTTP.',
    from: { path: pattern('storage/') },
    to: { path: '@angular/common/.*http' },
  },
  ...layerRules(`^${library}/(?!schematics/)`, layers),
  ...layerRules(pattern('src/persistence/'), persistenceLayers),
  ...layerRules(pattern('offline/src/'), outboxLayers),
];

export default {
  forbidden: rules.map((rule) => ({ ...rule, severity: 'error' })),
  options: {
    exclude: ['\\.spec\\.ts$', `^${library}/test/`, '^(dist|tmp)/'],
    doNotFollow: 'node_modules',
    // Type imports count too.
    tsPreCompilationDeps: true,
    tsConfig: { fileName: 'tsconfig.json' },
    enhancedResolveOptions: { exportsFields: ['exports'], conditionNames: ['import', 'default'] },
  },
};

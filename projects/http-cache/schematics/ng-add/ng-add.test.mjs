import assert from 'node:assert/strict';
import { test } from 'node:test';
import {
  APP,
  assertHas,
  CACHED,
  CONFIG,
  config,
  contents,
  generate,
  MODULE,
  newApp,
  ngAdd,
  ngAddWithWarnings,
  runner,
} from './fixtures.mjs';

for (const [kind, options, path] of [
  ['standalone', {}, CONFIG],
  ['NgModule', { standalone: false }, MODULE],
]) {
  test(`gives a new ${kind} app a client and revalidation, and touches no other file`, async () => {
    const tree = await newApp(options);
    const before = contents(tree);
    const after = await ngAdd(tree);
    assertHas(
      after[path],
      `provideHttpClient(${CACHED})`,
      'provideHttpCache(withRevalidation())',
      `{ cacheInterceptor, provideHttpCache, withRevalidation } from 'ngx-http-cache'`,
    );
    assert.deepEqual({ ...after, [path]: before[path] }, before);
  });

  for (const [storage, feature] of Object.entries({
    sessionStorage: 'withSessionStorage',
    localStorage: 'withLocalStorage',
    indexedDb: 'withIndexedDb',
  })) {
    test(`adds ${storage} to a new ${kind} app`, async () => {
      const after = await ngAdd(await newApp(options), { storage });
      assertHas(
        after[path],
        `provideHttpClient(${CACHED})`,
        `provideHttpCache(${feature}(), withRevalidation())`,
      );
    });
  }
}

for (const [before, after] of [
  ['', CACHED],
  ['withFetch()', `withFetch(), ${CACHED}`],
  ['withInterceptors([])', CACHED],
  [
    'withInterceptors([auth]), withFetch()',
    'withInterceptors([auth, cacheInterceptor]), withFetch()',
  ],
  ['withInterceptors([\n  auth,\n])', 'withInterceptors([\n  auth,\n  cacheInterceptor,\n])'],
  [
    'withInterceptors([auth /* first */])',
    'withInterceptors([auth /* first */, cacheInterceptor])',
  ],
  [
    'withInterceptors([\n  auth, // why\n])',
    'withInterceptors([\n  auth, // why\n  cacheInterceptor,\n])',
  ],
  [
    'withInterceptors([\n  auth // why\n])',
    'withInterceptors([\n  auth, // why\n  cacheInterceptor\n])',
  ],
  ['withInterceptors([a, b // why\n])', 'withInterceptors([a, b, // why\ncacheInterceptor\n])'],
  ['withInterceptors(all)', `withInterceptors(all), ${CACHED}`],
  ['withInterceptors([a]), ...more', `withInterceptors([a]), ...more, ${CACHED}`],
  [
    'withInterceptors([a]), withInterceptorsFromDi()',
    `withInterceptors([a]), withInterceptorsFromDi(), ${CACHED}`,
  ],
]) {
  test(`goes last in provideHttpClient(${JSON.stringify(before)})`, async () => {
    const files = await ngAdd(
      await newApp({}, { [CONFIG]: config(`provideHttpClient(${before})`) }),
    );
    assertHas(files[CONFIG], `[provideHttpClient(${after}), provideHttpCache(`);
  });
}

test('follows renamed and namespace imports', async () => {
  for (const [imports, call, expected] of [
    ['{ provideHttpClient as client }', 'client()', `client(${CACHED})`],
    ['* as http', 'http.provideHttpClient()', `http.provideHttpClient(http.${CACHED})`],
  ]) {
    const source = `import ${imports} from '@angular/common/http';
      export const appConfig = { providers: [${call}] };`;
    assertHas(
      (await ngAdd(await newApp({}, { [CONFIG]: source })))[CONFIG],
      `[${expected}, provideHttpCache(`,
    );
  }
});

test('keeps clear of names that the app already uses', async () => {
  const source = config(
    'provideHttpClient(withInterceptors([cacheInterceptor])), provideHttpCache()',
    `import { cacheInterceptor } from './own';\nimport { provideHttpCache } from '@ngneat/cashew';`,
  );
  const after = await ngAdd(await newApp({}, { [CONFIG]: source }), { storage: 'indexedDb' });
  assertHas(
    after[CONFIG],
    '[cacheInterceptor, cacheInterceptor2]',
    'cacheInterceptor as cacheInterceptor2',
  );
  assert.match(
    after[CONFIG],
    /provideHttpCache as (\w+)[^]*provideHttpCache\(\), \1\(withIndexedDb/,
  );
});

test('keeps a byte order mark, line ends and quotes', async () => {
  const source = `\uFEFF${config('provideHttpClient()')}`
    .replaceAll('\n', '\r\n')
    .replaceAll("'", '"');
  const tree = await runner.runSchematic('ng-add', {}, await newApp({}, { [CONFIG]: source }));
  const expected = source
    .replace(
      'http";',
      'http";\r\nimport { cacheInterceptor, provideHttpCache, withRevalidation } from "ngx-http-cache";',
    )
    .replace(
      'provideHttpClient()',
      `provideHttpClient(${CACHED}), provideHttpCache(withRevalidation())`,
    );
  assert.equal(tree.read(CONFIG).toString(), expected);
});

test('finds the client behind a path alias and a barrel, but not in a spec', async () => {
  const client = config('provideHttpClient()');
  const tree = await newApp(
    {},
    {
      '/tsconfig.json':
        '{ "compilerOptions": { "module": "preserve", "paths": { "@core": ["./libs/core"] } } }',
      [CONFIG]: `export { appConfig } from '@core';`,
      '/libs/core/index.ts': `export * from './http';`,
      '/libs/core/http.ts': client,
      [`${APP}/app.spec.ts`]: client,
    },
  );
  const after = await ngAdd(tree);
  assertHas(after['/libs/core/http.ts'], `provideHttpClient(${CACHED})`);
  assert.equal(after[`${APP}/app.spec.ts`], client);
});

test("leaves a route's own client alone, and says so", async () => {
  const routes = `import { provideHttpClient } from '@angular/common/http';
    export const routes = [{ path: 'admin', providers: [provideHttpClient()] }];`;
  const { files: after, warnings } = await ngAddWithWarnings(
    await newApp({}, { [`${APP}/app.routes.ts`]: routes }),
  );
  assert.equal(after[`${APP}/app.routes.ts`], routes);
  assertHas(after[CONFIG], `provideHttpClient(${CACHED})`);
  assertHas(warnings.join(), 'app.routes.ts:2 has its own HttpClient');
});

for (const [version, kept] of [
  ['^21.2.0', 'withInterceptorsFromDi()'],
  ['^22.0.0', 'withXhr(), withInterceptorsFromDi()'],
]) {
  test(`keeps the backend and interceptors of HttpClientModule on Angular ${version}`, async () => {
    const tree = await newApp({ standalone: false });
    const module = tree.readText(MODULE).replace('imports: [', 'imports: [HttpClientModule,');
    tree.overwrite(MODULE, `import { HttpClientModule } from '@angular/common/http';\n${module}`);
    tree.overwrite('/package.json', JSON.stringify({ dependencies: { '@angular/core': version } }));
    assertHas((await ngAdd(tree))[MODULE], `provideHttpClient(${kept}, ${CACHED})`);
  });
}

test('gives an app that renders on a server the fetch backend', async () => {
  const after = await ngAdd(await newApp({ ssr: true }));
  assertHas(after[CONFIG], `provideHttpClient(withFetch(), ${CACHED})`);
});

test('adds a storage to an existing provideHttpCache', async () => {
  const source = config(
    'provideHttpCache({ ttl: 1 })',
    `import { provideHttpCache } from 'ngx-http-cache';`,
  );
  const after = await ngAdd(await newApp({}, { [CONFIG]: source }), { storage: 'localStorage' });
  assertHas(after[CONFIG], 'provideHttpCache({ ttl: 1 }, withLocalStorage(), withRevalidation())');
});

for (const [before, after] of [
  ['withIndexedDb()', 'withIndexedDb(), withRevalidation()'],
  ['withRevalidation({ rules })', 'withRevalidation({ rules }), withIndexedDb()'],
]) {
  test(`adds only what provideHttpCache(${before}) lacks, with no warning`, async () => {
    const source = config(
      `provideHttpCache(${before})`,
      `import { provideHttpCache, withIndexedDb, withRevalidation } from 'ngx-http-cache';`,
    );
    const tree = await newApp({}, { [CONFIG]: source });
    const { files, warnings } = await ngAddWithWarnings(tree, { storage: 'indexedDb' });
    assertHas(files[CONFIG], `provideHttpCache(${after})`);
    assert.deepEqual(warnings, []);
  });
}

test('does not guess between two root clients', async () => {
  const tree = await newApp({}, { [CONFIG]: config('provideHttpClient(),\nprovideHttpClient()') });
  await assert.rejects(
    ngAdd(tree),
    /app\.config\.ts:3, .*app\.config\.ts:4\.\nNo source file was changed/,
  );
});

test('needs the name of one among several applications', async () => {
  const tree = await generate('application', { name: 'admin' }, await newApp());
  await assert.rejects(ngAdd(tree), /--project.*app, admin/);
  await assert.rejects(ngAdd(tree, { project: 'other' }), /--project/);
  const after = await ngAdd(tree, { project: 'admin' });
  assertHas(after['/projects/admin/src/app/app.config.ts'], CACHED);
  assert.doesNotMatch(after[CONFIG], /cacheInterceptor/);
});

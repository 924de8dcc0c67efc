import assert from 'node:assert/strict';
import { test } from 'node:test';
import {
  APP,
  assertHas,
  CACHED,
  CONFIG,
  config,
  MAIN,
  MODULE,
  newApp,
  ngAdd,
  ngAddWithWarnings,
  runner,
} from './fixtures.mjs';

const CLIENT = `provideHttpClient(${CACHED})`;
const CACHE = 'provideHttpCache(withRevalidation())';
const ADDED = `${CLIENT}, ${CACHE}`;
const ROUTES = `${APP}/app.routes.ts`;
const BOOTSTRAP = `import { bootstrapApplication } from '@angular/platform-browser';`;
const CORE = `import { mergeApplicationConfig, NgModule } from '@angular/core';`;

const addTo = async (files, options) => ngAdd(await newApp({}, files), options);

for (const [before, after] of [
  ['{ providers: list }', `{ providers: [...list, ${ADDED}] }`],
  ['{ providers }', `{ providers: [...providers, ${ADDED}] }`],
  ['{ providers: a ? b : c() }', `{ providers: [...a ? b : c(), ${ADDED}] }`],
  ['{ providers: [...list] }', `{ providers: [...list, ${ADDED}] }`],
  [`{ 'providers': [a] as Provider[] }`, `{ 'providers': [a, ${ADDED}] as Provider[] }`],
  ['{ ...base, providers: [] }', `{ ...base, providers: [${ADDED}] }`],
  ['{}', `{providers: [${ADDED}]}`],
]) {
  test(`keeps the providers of the config ${before}`, async () => {
    const files = await addTo({ [CONFIG]: `export const appConfig = ${before} satisfies Config;` });
    assertHas(files[CONFIG], `appConfig = ${after} satisfies`);
  });

  test(`keeps the providers of @NgModule(${before})`, async () => {
    const module = `${CORE}\n@NgModule(${before})\nexport class AppModule {}`;
    const files = await ngAdd(await newApp({ standalone: false }, { [MODULE]: module }));
    assertHas(files[MODULE], `@NgModule(${after})`);
  });
}

test('adds to the last of merged configs', async () => {
  const source = `${CORE}\nexport const appConfig = mergeApplicationConfig(base, { providers: [a] });`;
  assertHas((await addTo({ [CONFIG]: source }))[CONFIG], `(base, { providers: [a, ${ADDED}] })`);
});

test('gives a config to an app that has none', async () => {
  const files = await addTo(
    { [MAIN]: `${BOOTSTRAP}\nbootstrapApplication(App);` },
    { storage: 'indexedDb' },
  );
  assertHas(
    files[MAIN],
    `(App, { providers: [${CLIENT}, provideHttpCache(withIndexedDb(), withRevalidation())] })`,
  );
});

for (const main of [`import('./bootstrap');`, `import './bootstrap';`]) {
  test(`follows ${main} to the config`, async () => {
    const files = await addTo({
      [MAIN]: main,
      '/projects/app/src/bootstrap.ts': `${BOOTSTRAP}
        import { appConfig } from './app/app.config';
        export const started = bootstrapApplication(App, appConfig);`,
    });
    assertHas(files[CONFIG], CLIENT);
  });
}

test('adds no value to an import of types, and keeps the style of the file', async () => {
  const lines = (...texts) => `\uFEFF${texts.join('\r\n')}`;
  const types = 'import type { HttpInterceptorFn } from "@angular/common/http";';
  const start = ['export const appConfig = {', '\tproviders: [', '\t\ta, // why'];
  const tree = await newApp({}, { [CONFIG]: lines(types, ...start, '\t],', '};') });
  assert.equal(
    (await runner.runSchematic('ng-add', {}, tree)).read(CONFIG).toString(),
    lines(
      types,
      'import { provideHttpClient, withInterceptors } from "@angular/common/http";',
      'import { cacheInterceptor, provideHttpCache, withRevalidation } from "ngx-http-cache";',
      ...start,
      `\t\t${CLIENT},`,
      `\t\t${CACHE},`,
      '\t],',
      '};',
    ),
  );
});

test('goes after the class interceptors of an HttpClientModule that is listed later', async () => {
  const source = config(
    'provideHttpClient(withInterceptors([a])), importProvidersFrom(HttpClientModule)',
    `import { HttpClientModule } from '@angular/common/http';`,
  );
  assertHas(
    (await addTo({ [CONFIG]: source }))[CONFIG],
    `([a]), withInterceptorsFromDi(), ${CACHED})`,
  );
});

test('takes the version of Angular from what is installed', async () => {
  const files = await addTo({
    '/package.json': '{ "dependencies": { "@angular/core": "catalog:" } }',
    '/node_modules/@angular/core/package.json': '{ "version": "22.0.0" }',
    [CONFIG]: config(
      'importProvidersFrom(HttpClientModule)',
      `import { HttpClientModule } from '@angular/common/http';`,
    ),
  });
  assertHas(files[CONFIG], 'provideHttpClient(withXhr(), ');
});

for (const [client, warningCount] of [
  ['provideHttpClient()', 1],
  [CLIENT, 0],
  ['provideHttpClient(withRequestsMadeViaParent())', 0],
]) {
  test(`does not take a route's ${client}, kept in a constant, for the app's`, async () => {
    const routes = `import { provideHttpClient, withInterceptors, withRequestsMadeViaParent } from '@angular/common/http';
      import { cacheInterceptor } from 'ngx-http-cache';
      const providers = [${client}];
      export const routes = [{ path: 'admin', providers }];`;
    const { files, warnings } = await ngAddWithWarnings(await newApp({}, { [ROUTES]: routes }));
    assert.equal(files[ROUTES], routes);
    assertHas(files[CONFIG], CLIENT);
    assert.equal(warnings.length, warningCount);
  });
}

test('tells the client that the app uses from one that a barrel only exports', async () => {
  const helper = (name) => `import { provideHttpClient } from '@angular/common/http';
    export function ${name}() { return [provideHttpClient()]; }`;
  const files = await addTo({
    [CONFIG]: config('core()', `import { provideCore as core } from './core';`),
    [`${APP}/core/index.ts`]: `export * from './http';\nexport { provideTesting } from './testing';`,
    [`${APP}/core/http.ts`]: helper('provideCore'),
    [`${APP}/core/testing.ts`]: helper('provideTesting'),
  });
  assertHas(files[`${APP}/core/http.ts`], CLIENT);
  assert.equal(files[`${APP}/core/testing.ts`], helper('provideTesting'));
});

test('says that a second storage is not the default', async () => {
  const tree = await runner.runSchematic('ng-add', { storage: 'localStorage' }, await newApp());
  const { files, warnings } = await ngAddWithWarnings(tree, { storage: 'indexedDb' });
  assertHas(
    files[CONFIG],
    'provideHttpCache(withLocalStorage(), withRevalidation(), withIndexedDb())',
  );
  assertHas(warnings.join(), `{ storage: 'indexedDb' }`);
});

for (const [shape, files, reason] of [
  [
    'a spread config',
    { [CONFIG]: 'export const appConfig = { ...base };' },
    'replace those from projects/app/src/app/app.config.ts:1',
  ],
  [
    'a computed config',
    { [CONFIG]: 'export const appConfig = create();' },
    'The providers for projects/app/src/main.ts:',
  ],
  ['a circular config', { [CONFIG]: 'export const appConfig = appConfig;' }, 'cannot be found'],
  ['no bootstrap', { [MAIN]: 'start();' }, 'main.ts leads to no bootstrapApplication'],
  [
    'a syntax error',
    { [CONFIG]: config('provideHttpClient(') },
    'app.config.ts:3 has a syntax error',
  ],
  [
    'another encoding',
    { [CONFIG]: Buffer.from('// café', 'latin1') },
    'app.config.ts is not UTF-8',
  ],
  [
    'a backend of its own',
    {
      [CONFIG]: config(
        '{ provide: HttpBackend, useClass: Native }',
        `import { HttpBackend } from '@angular/common/http';`,
      ),
    },
    'would replace the provider at projects/app/src/app/app.config.ts:3',
  ],
  [
    'an in-memory API',
    {
      [CONFIG]: config(
        'importProvidersFrom(Api.forRoot(Data))',
        `import { HttpClientInMemoryWebApiModule as Api } from 'angular-in-memory-web-api';`,
      ),
    },
    'would replace the provider',
  ],
  [
    'two configs of the cache',
    {
      [CONFIG]: config(
        'a ? provideHttpCache(b) : provideHttpCache(c)',
        `import { provideHttpCache } from 'ngx-http-cache';`,
      ),
    },
    'provideHttpCache is called more than once',
  ],
]) {
  test(`says what to write by hand in an app with ${shape}`, async () => {
    await assert.rejects(addTo(files, { storage: 'indexedDb' }), ({ message }) => {
      assertHas(message, reason, CLIENT, 'provideHttpCache(withIndexedDb(), withRevalidation())');
      return true;
    });
  });
}

import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { test } from 'node:test';
import { temporaryDir } from './consumer.mjs';
import { readJson, root, writeFiles } from './workspace.mjs';

/** Checks a library that consists of these files, as `npm run lint` checks the real one. */
function check(files) {
  const cwd = temporaryDir();
  writeFiles(cwd, { 'tsconfig.json': readJson(root, 'tsconfig.json') });
  writeFiles(join(cwd, 'projects/http-cache'), files);
  const cli = join(root, 'node_modules/dependency-cruiser/bin/dependency-cruise.mjs');
  const args = [cli, 'projects', '--config', join(root, '.dependency-cruiser.js')];
  return spawnSync(process.execPath, args, { cwd, encoding: 'utf8' });
}

const importing = (specifier) => `import { a } from '${specifier}'; export const b = a;`;
const importingType = (specifier) => `import type { A } from '${specifier}'; export type B = A;`;

test('imports that point down the layers pass, and specs may import anything', () => {
  const { status, stdout, stderr } = check({
    'storage/src/public-api.ts': '',
    'src/model/a.ts': importing('ngx-http-cache/storage'),
    'src/model/a.spec.ts': importing('../core/a'),
    'src/core/a.ts': importing('../model/a'),
    'src/persistence/records/a.ts': importing('../../core/a'),
    'src/persistence/a.ts': importing('./records/a'),
    'src/public-api.ts': importing('./persistence/a'),
    'offline/src/a.ts': importing('ngx-http-cache'),
  });
  assert.equal(status, 0, stdout + stderr);
});

test('each kind of breach fails, and is named', () => {
  const { status, stdout } = check({
    'src/model/upward.ts': importing('../core/a'),
    'src/core/a.ts': '',
    'src/api/sideways.ts': importingType('../semantics/a'),
    'src/semantics/a.ts': '',
    'src/persistence/records/upward.ts': importing('../a'),
    'src/persistence/a.ts': '',
    'src/tabs/a.ts': importingType('./b'),
    'src/tabs/b.ts': importingType('./a'),
    'offline/src/one/a.ts': importing('../two/a'),
    'offline/src/two/a.ts': '',
    'offline/src/two/b.ts': importing('../one/b'),
    'offline/src/one/b.ts': '',
    'store/src/by-path.ts': importing('../../src/public-api'),
    'src/public-api.ts': '',
    'storage/src/drivers/http.ts': importing('@angular/common/http'),
    'src/stray/a.ts': '',
  });
  assert.notEqual(status, 0);
  const report = stdout.replaceAll('projects/http-cache/', '');
  for (const breach of [
    'down-the-layers: src/model/upward.ts',
    'down-the-layers: src/api/sideways.ts',
    'down-the-layers: src/persistence/records/upward.ts',
    'file-cycle: src/tabs/a.ts',
    'folder-cycle: offline/src/one',
    'entry-point-by-name: store/src/by-path.ts',
    'storage-without-http: storage/src/drivers/http.ts',
    'in-no-layer: src/stray/a.ts',
  ]) {
    assert.ok(report.includes(breach), `"${breach}" is missing from:\n${report}`);
  }
});

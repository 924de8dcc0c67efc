import { ESLint } from 'eslint';
import assert from 'node:assert/strict';
import { test } from 'node:test';
import typescript from 'typescript-eslint';
import { temporaryDir } from './consumer.mjs';
import { importRules } from './import-rules.mjs';
import { writeFiles } from './workspace.mjs';

async function brokenRules(files) {
  const cwd = temporaryDir();
  writeFiles(`${cwd}/projects/http-cache`, files);
  const overrideConfig = [{ ...typescript.configs.base, files: ['**/*.ts'] }, ...importRules];
  const results = await new ESLint({ cwd, overrideConfigFile: true, overrideConfig }).lintFiles(
    '.',
  );
  return results.flatMap(({ messages }) => messages.map(({ ruleId }) => ruleId));
}

for (const [file, specifier, isAllowed] of [
  ['offline/src/a.ts', 'ngx-http-cache', true],
  ['src/a.ts', 'ngx-http-cache/storage', true],
  ['src/a.spec.ts', 'ngx-http-cache/testing', true],
  ['src/a.ts', 'ngx-http-cache/offline', false],
  ['src/a.ts', '../storage/src/driver', false],
  ['offline/src/a.ts', '../../src/public-api', false],
  ['storage/src/a.ts', 'ngx-http-cache', false],
  ['storage/src/a.ts', '@angular/common/http', false],
]) {
  test(`${file} ${isAllowed ? 'may' : 'may not'} import ${specifier}`, async () => {
    const broken = await brokenRules({ [file]: `import { b } from '${specifier}';` });
    assert.deepEqual(broken, isAllowed ? [] : ['no-restricted-imports']);
  });
}

test('a cycle is refused', async () => {
  const broken = await brokenRules({
    'src/a.ts': `import { b } from './b'; export const a = () => b;`,
    'src/b.ts': `import { a } from './a'; export const b = () => a;`,
  });
  assert.deepEqual(broken, ['import-x/no-cycle', 'import-x/no-cycle']);
});

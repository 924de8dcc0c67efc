import assert from 'node:assert/strict';
import { join } from 'node:path';
import { test } from 'node:test';
import { findChrome } from './chrome.mjs';
import { temporaryDir } from './consumer.mjs';
import { writeFiles } from './workspace.mjs';

const dir = temporaryDir();
const windowsChrome = 'Google/Chrome/Application/chrome.exe';
writeFiles(dir, { 'google-chrome': '', chosen: '', [windowsChrome]: '' });

test('CHROME_BIN wins, as a path or as a name on the PATH', () => {
  const chosen = join(dir, 'chosen');
  assert.equal(findChrome({ CHROME_BIN: chosen, PATH: dir }, 'linux'), chosen);
  assert.equal(findChrome({ CHROME_BIN: 'chosen', PATH: dir }, 'linux'), chosen);
});

test('a CHROME_BIN that does not exist is an error', () => {
  assert.throws(() => findChrome({ CHROME_BIN: join(dir, 'gone') }), /Correct or unset it/);
});

test('looks on the PATH, then in the usual places', () => {
  assert.equal(findChrome({ PATH: dir }, 'linux'), join(dir, 'google-chrome'));
  assert.equal(findChrome({ PATH: dir, LOCALAPPDATA: dir }, 'win32'), join(dir, windowsChrome));
  assert.equal(findChrome({}, 'win32'), undefined);
});

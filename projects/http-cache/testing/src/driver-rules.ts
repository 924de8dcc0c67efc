import type { Sandbox } from './sandbox';

interface DriverRule {
  readonly rule: string;
  readonly check: (sandbox: Sandbox) => Promise<void>;
}

/** Each would be changed by a storage that parses, trims, re-encodes or drops falsy values. */
const TEXTS = [
  '',
  '0',
  '007',
  'null',
  '{"a": 1}',
  ' a\nb\r\n',
  `'"\\%25;=+`,
  'Åß 日本語 العربية 😀',
];

/** Each pair or oddity trips a storage that folds case, trims, or reads keys as paths or patterns. */
const NAMES = ['a', 'A', 'a ', 'a/b', 'a.b', '["GET","/x?y=1&z=%20#f"]', "';=", 'é', 'e', '日本😀'];

const PATTERN_CHARACTERS = ['*', '?', '%', '_', '.', '[a]', '\\', '"'];

/** In the order in which they are checked: later ones rely on earlier ones. */
export const DRIVER_RULES: readonly DriverRule[] = [
  {
    rule: 'get gives undefined or null for a missing key',
    check: (sandbox) => sandbox.expectValue('missing', undefined),
  },
  {
    rule: 'Once set has succeeded, get gives that value',
    async check(sandbox) {
      for (const value of ['first', 'second']) {
        await sandbox.set('key', value);
        await sandbox.expectValue('key', value);
      }
    },
  },
  {
    rule: 'Strings come back unchanged',
    async check(sandbox) {
      for (const text of TEXTS) {
        await sandbox.set('key', text);
        await sandbox.expectValue('key', text);
      }
    },
  },
  {
    rule: 'Once delete has succeeded, that key is gone, and no other',
    async check(sandbox) {
      await fill(sandbox, ['key', 'key2', 'ke']);
      await sandbox.delete('key');
      await sandbox.expectValue('key', undefined);
      for (const name of ['key2', 'ke']) await sandbox.expectValue(name, name);
    },
  },
  {
    rule: 'delete succeeds for a missing key',
    check: (sandbox) => sandbox.delete('missing'),
  },
  {
    rule: 'Different keys hold different values',
    async check(sandbox) {
      await fill(sandbox, NAMES);
      for (const name of NAMES) await sandbox.expectValue(name, name);
    },
  },
  {
    rule: 'keys lists every stored key with the prefix, exactly as it was set',
    async check(sandbox) {
      await sandbox.expectNames('', []);
      await fill(sandbox, NAMES);
      await sandbox.expectNames('', NAMES);
      await sandbox.delete('a/b');
      await sandbox.expectNames('a', ['a', 'a ', 'a.b']);
    },
  },
  {
    rule: 'keys takes its prefix literally, not as a pattern',
    async check(sandbox) {
      for (const start of PATTERN_CHARACTERS) {
        await sandbox.set(`${start}x`, 'value');
        await sandbox.expectNames(start, [`${start}x`]);
      }
    },
  },
  {
    rule: 'Operations on different keys may overlap',
    async check(sandbox) {
      const names = Array.from({ length: 20 }, (_, index) => `key${index}`);
      const [deleted, kept] = [names.slice(0, 10), names.slice(10)];
      await all(names.map((name) => sandbox.set(name, name)));
      await all(names.map((name) => sandbox.expectValue(name, name)));
      await all(deleted.map((name) => sandbox.delete(name)));
      await sandbox.expectNames('', kept);
    },
  },
  {
    rule: 'A long key or value is stored whole, or set fails',
    async check(sandbox) {
      const long = 'k'.repeat(2000);
      const accepts = (name: string, value: string): Promise<boolean> =>
        sandbox.set(name, value).then(
          () => true,
          () => false,
        );
      if (await accepts(long, 'value')) {
        await sandbox.expectValue(long, 'value');
        await sandbox.expectNames('', [long]);
      }
      const large = '0123456789'.repeat(10_000);
      if (await accepts('large', large)) await sandbox.expectValue('large', large);
    },
  },
  {
    rule: 'A structured driver holds what structured cloning does',
    async check(sandbox) {
      if (!sandbox.structured) return;
      const values = (): unknown[] => [
        new Uint8Array([0, 10, 255]),
        ['text', new Uint8Array([1, 2])],
        { date: new Date(1), map: new Map([[1, null]]) },
      ];
      for (const [index, value] of values().entries()) {
        await sandbox.set('key', value);
        await sandbox.expectValue('key', values()[index]);
      }
    },
  },
];

async function fill(sandbox: Sandbox, names: readonly string[]): Promise<void> {
  for (const name of names) await sandbox.set(name, name);
}

/** Fails only after all have ended, so that no write lands after the clean-up. */
async function all(operations: readonly Promise<void>[]): Promise<void> {
  await Promise.allSettled(operations);
  await Promise.all(operations);
}

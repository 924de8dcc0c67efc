import { afterThisSpec, blocked, override, uniqueName } from '../../../test/storage-tools';
import { localStorageDriver, sessionStorageDriver } from './web-storage-driver';

for (const [area, create] of [
  ['localStorage', localStorageDriver],
  ['sessionStorage', sessionStorageDriver],
] as const) {
  describe(`the ${area} driver`, () => {
    it('answers at once, from that area', () => {
      const key = uniqueName();
      afterThisSpec(() => window[area].removeItem(key));
      create().set(key, 'value');
      expect(window[area].getItem(key)).toBe('value');
      expect(create().get(key)).toBe('value');
      expect(create().keys(key)).toEqual([key]);
    });

    it('lists a key that is named like a member of Storage', () => {
      afterThisSpec(() => window[area].removeItem('getItem'));
      create().set('getItem', 'value');
      expect(create().keys('getIt')).toEqual(['getItem']);
    });

    it('can be made where the area is blocked, and throws on use', () => {
      override(window, area, blocked);
      const driver = create();
      expect(() => driver.get('key')).toThrowMatching(({ name }) => name === 'SecurityError');
    });

    it('throws a quota error when full, and keeps the old value', () => {
      const key = uniqueName();
      const driver = create();
      afterThisSpec(() => driver.delete(key));
      driver.set(key, 'old');
      expect(() => driver.set(key, 'x'.repeat(12_000_000))).toThrowMatching(
        (error) => error.name === 'QuotaExceededError',
      );
      expect(driver.get(key)).toBe('old');
    });
  });
}

import type { StorageDriver } from 'ngx-http-cache/storage';

const MARK = 'store.';
const YEAR_IN_SECONDS = 31_536_000;

export function cookieDriver(): StorageDriver {
  const read = () =>
    new Map(
      document.cookie
        .split('; ')
        .filter((cookie) => cookie.startsWith(MARK))
        .map((cookie) => cookie.slice(MARK.length).split('=').map(decodeURIComponent))
        .map(([key, value]) => [key, value]),
    );
  const write = (key: string, value: string, seconds: number) => {
    const pair = `${MARK}${encodeURIComponent(key)}=${encodeURIComponent(value)}`;
    document.cookie = `${pair}; Path=/; Max-Age=${seconds}; SameSite=Lax`;
  };
  return {
    get: (key: string) => read().get(key),
    set: (key: string, value: string) => {
      write(key, value, YEAR_IN_SECONDS);
      // A browser drops a cookie that is blocked or too large without a word.
      if (read().get(key) !== value) throw new Error('The browser refused the cookie.');
    },
    delete: (key: string) => write(key, '', 0),
    keys: () => read().keys(),
  };
}

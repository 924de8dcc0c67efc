import { setFetch, setUseBrowserCache } from 'http-cache-tests/client/config.mjs';
import { makeCacheTest, testResults } from 'http-cache-tests/client/test.mjs';
import { createClient } from './client.mjs';

/** Fewer than a browser's connections to one host, so that no request ages in a queue. */
const MAX_OPEN_REQUESTS = 4;

/**
 * Runs tests of the suite in its browser profile, through `'HttpClient'` or the browser's `'fetch'`.
 * The suite's own runner works in batches. This one starts a test whenever others are pausing.
 */
export async function runTests(tests, through) {
  const send = through === 'fetch' ? (url, init) => fetch(url, init) : await httpClientAsFetch();
  const open = new Set();
  setUseBrowserCache(true);
  setFetch((url, init) => {
    const response = send(url, init);
    const close = () => open.delete(ending);
    const ending = response.then(close, close);
    open.add(ending);
    return response;
  });

  const running = [];
  for (const test of tests) {
    delete testResults[test.id];
    running.push(makeCacheTest(test));
    while (open.size >= MAX_OPEN_REQUESTS) {
      await Promise.race(open);
      // The test that was answered gets to send its next request first.
      await new Promise((resolve) => setTimeout(resolve));
    }
  }
  await Promise.all(running);
  return testResults;
}

async function httpClientAsFetch() {
  const { request } = await createClient('fetch');
  return async (url, init) => {
    // The other requests set a test up and read the server's log.
    if (!url.startsWith('/test/')) return fetch(url, init);
    const { status, body, headers } = await request(url, init);
    // A real Response refuses status 999, by which the server says that it expected a validator.
    return { status, headers: new Headers(headers), text: async () => body ?? '' };
  };
}

import { expect, open, test } from './support/test';

test('each kind of view works, and its statuses are the same strings', async ({
  page,
  site,
  startRenderer,
}) => {
  const shows = (id: string, text: string) => expect(page.getByTestId(id)).toHaveText(text);
  await startRenderer();
  await open(page, `${site.url}/views`);

  await shows('statuses', 'loading,resolved');
  await page.getByRole('button', { name: 'Reload' }).click();
  await shows('stream', 'stream 2');
  await shows('statuses', 'loading,resolved,reloading,resolved');
  await shows('others', 'idle,error');

  await shows('pages', 'first 1; more');
  await page.getByRole('button', { name: 'More' }).click();
  await shows('pages', 'first 1; second 1; end');

  await shows('chained', 'topic 1');
  await shows('dependent', 'TOPIC 1');
});

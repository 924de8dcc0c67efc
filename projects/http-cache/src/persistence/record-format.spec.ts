import fc from 'fast-check';
import { cacheInfo, withCache } from 'ngx-http-cache';
import { memoryDriver } from 'ngx-http-cache/storage';
import { firstValueFrom } from 'rxjs';
import fixture from '../../test/fixtures/cache-records-1.json';
import { createSite, custom } from '../../test/storages';
import { fakeClock } from '../../test/time';

function siteWith(records: Record<string, unknown>) {
  const site = createSite(custom(memoryDriver()), {
    namespace: 'shop',
    version: 3,
    scope: () => 'u1',
  });
  for (const [name, value] of Object.entries(records)) site.raw.set(name, value);
  return site;
}

describe('a record of format 1', () => {
  beforeEach(() => void fakeClock(1_800_000_000_500));

  it('opens whole', async () => {
    const site = siteWith(fixture);
    const { get, http, manager } = site.open();
    const [todos] = get('/api/todos?page=1', { version: 2 }).responses;
    expect(todos.body).toEqual([{ id: 1, title: 'Tea' }]);
    expect([todos.status, todos.headers.getAll('Link')]).toEqual([200, ['<a>', '<b>']]);
    expect(cacheInfo(todos).age).toBe(500);

    const context = withCache({ key: 'logo' });
    const logo = await firstValueFrom(http.get('/logo.png', { context, responseType: 'blob' }));
    expect([logo.type, await logo.text()]).toEqual(['image/png', 'PNG']);
    expect(get('/api/settings', { mode: 'stateManagement' }).isComplete).toBeTrue();
    expect(site.open({ config: { scope: () => null } }).get('/api/news').bodies).toEqual(['Open']);
    expect(site.backend.calls).toEqual([]);

    await manager.delete({ bucket: 'todos' });
    expect((await site.names()).length).toBe(3);
  });

  it('is the only format that is read', () => {
    const later = Object.entries(fixture).map(([name, text]) => [
      name,
      text.replace('"format":1', '"format":2'),
    ]);
    const page = siteWith(Object.fromEntries(later)).open();
    expect(page.get('/api/todos?page=1', { version: 2 }).sources).toEqual(['network']);
    expect(page.errors()).toEqual([]);
  });

  it('gives an entry or a miss, whatever becomes of its bytes', async () => {
    const [[name, text]] = Object.entries(fixture);
    const [head, body] = text.split('\t');
    const spliced = fc
      .tuple(fc.nat(text.length), fc.nat(20), fc.string({ unit: 'binary', maxLength: 4 }))
      .map(([at, length, noise]) => text.slice(0, at) + noise + text.slice(at + length));
    const members = [...Object.keys(JSON.parse(head)), 'key', 'path', 'varied'];
    const responseMembers = ['status', 'statusText', 'url', 'headers', 'byteLength', 'blobType'];
    const retyped = fc
      .tuple(
        fc.constantFrom(...members, ...responseMembers),
        fc.option(fc.jsonValue(), { nil: undefined }),
      )
      .map(([member, value]) => {
        const changed = JSON.parse(head);
        (members.includes(member) ? changed : changed.response)[member] = value;
        return `${JSON.stringify(changed)}\t${body}`;
      });

    const values = fc.oneof(spliced, retyped, fc.anything(), fc.uint8Array());
    const property = fc.asyncProperty(values, async (value) => {
      const page = siteWith({ [name]: value }).open();
      const { responses, error } = page.get('/api/todos?page=1', { version: 2 });
      expect([error, responses.length]).toEqual([undefined, 1]);
      const { headers, ok } = responses[0];
      expect(ok && headers.keys().every((header) => headers.getAll(header))).toBeTrue();
      await page.manager.delete([/x/, { bucket: 'b' }, { prefix: '/' }]);
      page.destroy();
    });
    await fc.assert(property, { seed: 1, numRuns: 1000 });
  });
});
